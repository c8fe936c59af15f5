/* Stands in for our header, so that the check compiles only if it keeps to what students have. */
#include "../theirs.h"

#define eos_tcb_t their_tcb_t
#define eos_semaphore_t their_semaphore_t
#define eos_mqueue_t their_mqueue_t
#define eos_get_system_timer their_get_system_timer
#define eos_create_task their_create_task
#define eos_set_period their_set_period
#define eos_sleep their_sleep
#define eos_init_semaphore their_init_semaphore
#define eos_acquire_semaphore their_acquire_semaphore
#define eos_release_semaphore their_release_semaphore
#define eos_init_mqueue their_init_mqueue
#define eos_send_message their_send_message
#define eos_receive_message their_receive_message

void eos_printf(const char *format, ...);

/* Two statements, as it may be there. */
#define PRINT(...) eos_printf("] "); eos_printf(__VA_ARGS__);
