/* A student's kernel, with only what all of theirs have. With -DUNUSUAL, it makes the rarer choice
 * wherever the slides leave one. */
typedef struct {
    long long opaque[96];
} their_tcb_t;

typedef struct {
    int count;
    struct task *wait_queue;
    unsigned char queue_type;
} their_semaphore_t;

typedef struct {
    unsigned short queue_size;
    unsigned char msg_size, queue_type;
    char *queue_start;
    int front, rear;
#ifdef UNUSUAL
    their_semaphore_t *putsem, *getsem;
#else
    their_semaphore_t putsem, getsem;
#endif
} their_mqueue_t;

typedef struct {
    unsigned tick;
} their_counter_t;

their_counter_t *their_get_system_timer(void);
void their_create_task(their_tcb_t *, void *stack, unsigned bytes, void (*)(void *), void *, unsigned priority);
void their_set_period(their_tcb_t *, unsigned ticks);
void their_sleep(unsigned ignored);

void their_init_semaphore(their_semaphore_t *, unsigned count, unsigned char queue_type);
unsigned their_acquire_semaphore(their_semaphore_t *, int timeout);
void their_release_semaphore(their_semaphore_t *);
void their_init_mqueue(their_mqueue_t *, void *ring, unsigned short size, unsigned char bytes, unsigned char type);
void their_send_message(their_mqueue_t *, void *message, int timeout);
void their_receive_message(their_mqueue_t *, void *message, int timeout);
