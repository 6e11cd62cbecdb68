// Qt starts a process with clone(), in the parent's memory. The thread sanitizer takes that for a fork, and
// from then on ignores the parent thread's locks. This sends the call past it, straight to the C library.
#ifdef __SANITIZE_THREAD__

extern "C" {

int library_clone(int (*start)(void*), void* stack, int flags, void* argument, ...) __asm__("__clone");
int unseen_clone(int (*start)(void*), void* stack, int flags, void* argument, int* pid, void* storage,
                 int* child) __asm__("clone");

int unseen_clone(int (*start)(void*), void* stack, int flags, void* argument, int* pid, void* storage,
                 int* child) {
    return library_clone(start, stack, flags, argument, pid, storage, child);
}
}

#endif
