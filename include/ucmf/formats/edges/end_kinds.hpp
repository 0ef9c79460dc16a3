// An edge list may say what kind of node each end is: in two columns, or in Neo4j's heading
// :START_ID(Person). Where two kinds share an id, the ids become KIND:ID.
#pragma once

#include "ucmf/formats/tables.hpp"

namespace ucmf::formats {

/// Call once the ends are claimed.
void claim_kinds(const Table& table, const Reading& reading, Schema& schema);

class EndKinds {
public:
    EndKinds(const Table& table, const Schema& schema, const InputOptions& options);

    bool are_stated() const { return columns_[0] || !spaces_[0].empty(); }
    /// Of the row whose ends were just added.
    void add(const Tokenizer& row);
    /// Gives the nodes their kinds. False if there is just one.
    bool finish(Reading& reading);

private:
    bool is_sure_;
    std::array<std::optional<Index>, 2> columns_;
    std::array<std::string, 2> spaces_;
    std::vector<std::uint16_t> codes_;  // Of each end.
    NameCodes names_;
};

/// Gives the ids under a heading such as :ID(Person) their prefix, if the graph's ids have one.
void place_in_id_space(RowIds& rows, GraphParts& parts);

}  // namespace ucmf::formats
