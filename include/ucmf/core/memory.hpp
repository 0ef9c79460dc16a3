#pragma once

#include <new>

#include "ucmf/core/types.hpp"

namespace ucmf {

/// The words for a lack of memory. They are literals, since none may be left to copy them into.
struct Construction {
    const char* what;    ///< "the model"
    const char* advice;  ///< "use a smaller --dim"
};

/// While it lives, a lack of memory is reported in its words, or in those of a later one.
class Building {
public:
    Building(const char* what, const char* advice);
    Building(Building&&) = delete;
    ~Building();

    static Construction innermost();

private:
    Construction outer_;
};

/// What the program's allocations throw.
class OutOfMemory : public std::bad_alloc {
public:
    explicit OutOfMemory(double bytes) : bytes_(bytes) {}
    std::string message() const;

private:
    double bytes_;
    Construction construction_ = Building::innermost();
};

/// The most memory that this process has held.
Index peak_memory_bytes();

/// What the processes on this machine may still take, within a batch job's limit if there is one.
Index memory_left_on_machine();
/// What `ulimit -v` and `ulimit -d` still allow this process.
Index memory_left_to_process();
/// The smaller of those two.
Index available_memory_bytes();

/// Hands freed memory back to the system, after a phase that needed much.
void release_free_memory();

}  // namespace ucmf
