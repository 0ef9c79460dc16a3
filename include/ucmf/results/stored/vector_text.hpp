// The text files of vectors that `export` writes, as `--init` reads them back.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

struct NamedVectors {
    std::vector<std::string> ids;
    std::vector<float> values;
    Index dim = 0;
};

/// "id,v0,v1" and so on.
std::string csv_header_of_vectors(Index dim);

/// Without empty lines at the end, beyond the `expected` count.
std::vector<std::string> lines_of(const std::string& path, std::size_t expected = 0);

NamedVectors read_word2vec(const std::string& path);

/// Nothing unless it has the header of `export`. Then nothing is guessed: each line starts with an
/// id, whatever that looks like.
std::optional<NamedVectors> read_exported_csv(const std::string& path);

}  // namespace ucmf
