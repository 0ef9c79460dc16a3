// Preloaded into the tests under MPICH, whose waiting ranks spin. With more ranks than cores, each
// message would then cost a whole time slice. OpenMPI has a setting for this; MPICH 4.0 has none.
#include <dlfcn.h>
#include <sched.h>

extern "C" unsigned ucp_worker_progress(void* worker) {
    static auto* const progress =
        reinterpret_cast<unsigned (*)(void*)>(dlsym(RTLD_NEXT, "ucp_worker_progress"));
    const unsigned events = progress(worker);
    if (events == 0) sched_yield();
    return events;
}
