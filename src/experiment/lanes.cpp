#include "ucmf/experiment/lanes.hpp"

namespace ucmf {

bool LaneMerger::Run::beats(const Run& other) const {
    if (is_best_of_lane != other.is_best_of_lane) return is_best_of_lane;
    return record.standing.merit.beats(other.record.standing.merit) ||
           (!other.record.standing.merit.beats(record.standing.merit) && number < other.number);
}

void LaneMerger::add(std::unique_ptr<Experiment> lane) {
    const ExperimentState& state = lane->state();
    const auto [first, step] = lane->protocol().lane;
    for (Index at = 0; at < std::ssize(state.runs); ++at)
        runs_.push_back(
            {first + at * step, state.runs[at], first + at * step == state.best->run()});
    if (std::ranges::min(runs_, &Run::beats).number == state.best->run()) best_ = std::move(lane);
}

std::unique_ptr<Experiment> LaneMerger::finish(const Groups& groups) {
    if (!groups.own().is_root()) runs_.clear();
    runs_ = groups.world().join<Run>(runs_);
    if (std::ranges::min(runs_, &Run::beats).number != best_->state().best->run()) {
        best_.reset();
        return nullptr;
    }
    ExperimentState& state = best_->state();
    state.runs.resize(runs_.size());
    for (const Run& run : runs_) state.runs[run.number] = run.record;
    return std::move(best_);
}

}  // namespace ucmf
