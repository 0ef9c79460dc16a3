#include "ucmf/comm/groups.hpp"

#include <exception>

namespace ucmf {
namespace {

constexpr double seconds_between_listening = 0.5;
constexpr std::array<float, 1> alarm_message{};

struct GivenUp {};

}  // namespace

Groups::Groups(const Communicator& world, int count) : world_(world), count_(count) {
    if (count == 1) return;
    while (Range{0, world.size()}.share(index_, count).last <= world.rank()) ++index_;
    own_.emplace(world, index_);
    failures_.emplace(world, index_);
    across_.emplace(world, own_->rank());
    alarms_.emplace(*across_);
}

void Groups::side_by_side(const std::function<void()>& work) {
    if (count_ == 1) return work();
    std::exception_ptr failure;
    try {
        work();
    } catch (const GivenUp&) {
        failure = nullptr;  // The group that failed tells why.
    } catch (const std::exception&) {
        // A rank that fails alone must end the job, since its group waits for it.
        if (!failures_->all_arrive_soon()) throw;
        failure = std::current_exception();
    }
    for (int group = 0; failure && own_->is_root() && group < count_; ++group)
        if (group != index_) alarms_->send(alarm_message, group);
    if (own_->is_root()) collect_alarms(failure != nullptr);
    world_.together([&] {
        if (failure) std::rethrow_exception(failure);
    });
}

void Groups::collect_alarms(bool raised) {
    const std::vector<int> raisers = across_->all_gather(int{raised});
    std::vector<float> messages(count_);
    for (int group = 0; group < count_; ++group)
        if (raisers[group] != 0 && group != index_)
            alarms_->receive(std::span(&messages[group], 1), group);
    alarms_->wait();
}

bool Groups::another_has_failed() {
    if (count_ == 1) return false;
    bool heard = false;
    if (own_->is_root() && since_listening_.seconds() >= seconds_between_listening) {
        // The first look may only fetch the message.
        for (int look = 0; look < 2; ++look) heard = alarms_->has_mail();
        since_listening_.restart();
    }
    return own_->any(heard);
}

void Groups::give_up() {
    throw GivenUp();
}

}  // namespace ucmf
