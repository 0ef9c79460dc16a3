// The figures that a run can have. A line in `metric_kinds` gives a new one its place in results,
// checkpoints, summaries and reports.
#pragma once

#include <array>
#include <limits>
#include <string_view>

namespace ucmf {

constexpr double not_measured = std::numeric_limits<double>::quiet_NaN();

struct MetricKind {
    enum class Unit { share, number, amount, seconds };  ///< An amount is in the user's own unit.

    std::string_view name;  ///< In files. With spaces for underscores, it is the label too.
    Unit unit = Unit::share;
};

/// In the order in which they are shown.
inline constexpr std::array metric_kinds{
    MetricKind{"test_accuracy"},
    MetricKind{"test_micro_f1"},
    MetricKind{"test_macro_f1"},
    MetricKind{"test_auc"},
    MetricKind{"test_average_precision"},
    MetricKind{"test_r2", MetricKind::Unit::number},
    MetricKind{"test_rmse", MetricKind::Unit::amount},
    MetricKind{"test_mae", MetricKind::Unit::amount},
    MetricKind{"plain_mean_r2", MetricKind::Unit::number},
    MetricKind{"plain_mean_rmse", MetricKind::Unit::amount},
    MetricKind{"plain_mean_mae", MetricKind::Unit::amount},
    MetricKind{"test_coverage"},
    MetricKind{"link_auc"},
    MetricKind{"link_hits_at_50"},
    MetricKind{"allocation_link_auc"},
    MetricKind{"allocation_hits_at_50"},
    MetricKind{"popularity_link_auc"},
    MetricKind{"popularity_hits_at_50"},
    MetricKind{"val_accuracy"},
    MetricKind{"val_auc"},
    MetricKind{"val_r2", MetricKind::Unit::number},
    MetricKind{"conductance"},
    MetricKind{"modularity", MetricKind::Unit::number},
    MetricKind{"train_seconds", MetricKind::Unit::seconds},
};

/// A place in `metric_kinds`. A name that is not there fails to compile.
struct MetricName {
    consteval MetricName(const char* name) {
        while (metric_kinds.at(place).name != name) ++place;
    }
    std::size_t place = 0;
};

/// One run's figures.
struct Metrics {
    Metrics() { values.fill(not_measured); }
    double& operator[](MetricName name) { return values[name.place]; }
    double operator[](MetricName name) const { return values[name.place]; }

    std::array<double, metric_kinds.size()> values{};
};

}  // namespace ucmf
