// What jobs/reproduce_paper.sh measured, beside what the paper reports.
#pragma once

#include "ucmf/report/document.hpp"
#include "ucmf/results/result_summary.hpp"

namespace ucmf {

struct Reproduction {
    std::map<std::string, ResultSummary> results;  ///< By file name, less ".h5". May be incomplete.
    bool quick = false;                            ///< From the script's --quick form.

    static Reproduction read(const std::string& folder);

    /// Null if that has not been run.
    const ResultSummary* find(std::string_view graph, std::string_view experiment) const;

    /// One for each cell of the tables.
    std::vector<Record> records() const;
};

/// The finding and Tables 1 to 4.
Document reproduction_document(const Reproduction& reproduction);

/// Adds Figures 1 and 2.
void add_figures(Document& document, const Reproduction& reproduction);

}  // namespace ucmf
