/* What the header says about each structure, as assertions about its Rust twin. See build.rs. */
#include <core/eos.h>
#include <pthread.h>
#include <semaphore.h>
#include <stddef.h>

#define SAME(rust, c)                                                                          \
    __asm__("\n#rust const _: () = assert!(" rust " == %c0, \"a header and Rust disagree on " #c \
            "\");" : : "i"(c))

#define TYPE(c, rust)                         \
    SAME("size_of::<" #rust ">()", sizeof(c)); \
    SAME("align_of::<" #rust ">()", _Alignof(c))

#define FIELD_AT(c, rust, field, path)                           \
    SAME("offset_of!(" #rust ", " #path ")", offsetof(c, field)); \
    SAME("size_of_field(|it: &" #rust "| &it." #path ")", sizeof(((c *)0)->field))

#define FIELD(c, rust, field) FIELD_AT(c, rust, field, field)

void layout(void) {
    TYPE(eos_tcb_t, Task);
    TYPE(eos_alarm_t, Alarm);
    TYPE(eos_condition_t, Condition);
    TYPE(eos_mutex_t, Mutex);
    TYPE(eos_event_t, Event);
    TYPE(eos_pool_t, Pool);

    TYPE(eos_counter_t, Counter);
    FIELD(eos_counter_t, Counter, tick);

    TYPE(eos_semaphore_t, Semaphore);
    FIELD(eos_semaphore_t, Semaphore, count);
    SAME("offset_of!(Semaphore, wait_queue)", offsetof(eos_semaphore_t, wait_queue));
    FIELD_AT(eos_semaphore_t, Semaphore, queue_type, wait_queue.queue_type);

    TYPE(eos_mqueue_t, Queue);
    FIELD(eos_mqueue_t, Queue, queue_size);
    FIELD(eos_mqueue_t, Queue, msg_size);
    FIELD(eos_mqueue_t, Queue, queue_start);
    FIELD(eos_mqueue_t, Queue, front);
    FIELD(eos_mqueue_t, Queue, rear);
    FIELD(eos_mqueue_t, Queue, queue_type);
    FIELD(eos_mqueue_t, Queue, putsem);
    FIELD(eos_mqueue_t, Queue, getsem);

    TYPE(sem_t, posix::Semaphore);
    TYPE(pthread_mutex_t, posix::Mutex);
    FIELD_AT(pthread_mutex_t, posix::Mutex, _type, kind);
    TYPE(pthread_spinlock_t, posix::Mutex);
    TYPE(pthread_cond_t, posix::Condition);
    TYPE(pthread_rwlock_t, posix::RwLock);
    TYPE(pthread_barrier_t, posix::Barrier);
    TYPE(pthread_once_t, posix::Once);
    TYPE(pthread_attr_t, posix::Attributes<posix::OfThread>);
    TYPE(pthread_mutexattr_t, posix::Attributes<posix::OfMutex>);
    TYPE(pthread_condattr_t, posix::Attributes<posix::OfCondition>);
    TYPE(pthread_rwlockattr_t, posix::Attributes<posix::OfRwLock>);
    TYPE(pthread_barrierattr_t, posix::Attributes<posix::OfBarrier>);

    SAME("WaitOrder::Fifo as u8", FIFO);
    SAME("WaitOrder::Priority as u8", PRIORITY);
    SAME("Priority::LOWEST.get()", LOWEST_PRIORITY);
    SAME("MIN_STACK", EOS_MIN_STACK);
    SAME("EOS_ALL", EOS_ALL);
    SAME("EOS_CLEAR", EOS_CLEAR);
    SAME("LOCKED", LOCKED);
    SAME("UNLOCKED", UNLOCKED);
}
