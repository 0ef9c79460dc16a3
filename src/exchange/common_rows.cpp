#include "ucmf/exchange/common_rows.hpp"

#include "ucmf/kernels/rows.hpp"

namespace ucmf {

CommonRows::CommonRows(const Communicator& comm, Index count, Index columns)
    : team_(comm.team()),
      slice_(team_.share_of(count)),
      values_(team_.zeros(count, columns)),
      gradients_(team_.zeros((team_.size() + 1) * count, columns)) {}

void CommonRows::fetch(std::span<const Owned> owned, View working) {
    for (const auto [place, row] : owned) copy(working.slice(row, 1), values_.slice(place, 1));
    team_.meet();
    team_.counterparts().reduce_each(values_.view().slice(slice_).storage());
    team_.meet();
    copy(values_, working.slice(working.rows - values_.rows(), values_.rows()));
}

void CommonRows::give_back(std::span<const Owned> owned, View gradient) {
    const Index count = values_.rows();
    const auto of_seat = [&](int seat) { return gradients_.slice(seat * count, count); };
    copy(gradient.slice(gradient.rows - count, count), of_seat(team_.seat()));
    team_.meet();
    set_zero(values_.view().slice(slice_));
    const View sums = of_seat(team_.size());
    copy(of_seat(0).slice(slice_), sums.slice(slice_));
    for (int seat = 1; seat < team_.size(); ++seat)
        kernels::blend(of_seat(seat).slice(slice_), 1, 1, sums.slice(slice_));
    team_.counterparts().reduce_each(sums.slice(slice_).storage());
    team_.meet();
    for (const auto [place, row] : owned)
        kernels::blend(sums.slice(place, 1), 1, 1, gradient.slice(row, 1));
}

}  // namespace ucmf
