"""Carries a job from two simulated rank counts to larger ones, round by round.

The network is that of cluster_model.hpp. Computing is fitted as a serial part and a part that the
ranks divide. Nothing is taken to overlap.
"""
import math
from dataclasses import dataclass

from bench import Summary

LATENCY = 2e-6
MESSAGE_OVERHEAD = 0.3e-6
MEMORY_RATE = 5e9
MACHINE_RATE = 12.5e9
RANKS_A_MACHINE = 16


@dataclass
class Projection:
    fewer: Summary
    more: Summary

    def carried(self, name: str, ranks: int) -> float:
        """A count that goes on by the power of the rank count that it has followed so far."""
        before, after = (max(1.0, job[name]) for job in (self.fewer, self.more))
        power = math.log(after / before) / math.log(self.more["ranks"] / self.fewer["ranks"])
        return float(after * (ranks / self.more["ranks"]) ** min(power, 1))

    def computing(self, ranks: int) -> float:
        slow, fast = (job["busiest_rank_seconds"] for job in (self.fewer, self.more))
        few, many = self.fewer["ranks"], self.more["ranks"]
        serial = min(fast, max(0.0, (fast * many - slow * few) / (many - few)))
        return float(serial + (fast - serial) * many / ranks)

    def rounds(self, ranks: int) -> float:
        """Latencies and overheads: every collective, every round of messages, every message."""
        job = self.more
        return float(job["collectives"] * 2 * math.log2(ranks) * LATENCY
                     + job["all_to_alls"] * (ranks - job["ranks"]) * MESSAGE_OVERHEAD
                     + job["exchanges"] * LATENCY
                     + self.carried("messages", ranks) * 2 * MESSAGE_OVERHEAD)

    def transfers(self, ranks: int) -> float:
        return float(self.more["tree_bytes"] * (1 / MEMORY_RATE + 1 / MACHINE_RATE)
                     + self.carried("message_bytes", ranks) * RANKS_A_MACHINE / MACHINE_RATE)

    def seconds(self, ranks: int) -> float:
        """What the three terms leave unexplained is waiting for the slowest rank. It is kept."""
        def explained(count: int) -> float:
            return self.computing(count) + self.rounds(count) + self.transfers(count)
        waiting = max(0.0, self.more["cluster_seconds"] - explained(self.more["ranks"]))
        return float(explained(ranks) + waiting)
