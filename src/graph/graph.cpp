#include "ucmf/graph/graph.hpp"

#include <numeric>

namespace ucmf {

NodeNames NodeNames::counting(Range range) {
    NodeNames names;
    names.numbers.resize(range.size());
    std::iota(names.numbers.begin(), names.numbers.end(), range.first);
    return names;
}

}  // namespace ucmf
