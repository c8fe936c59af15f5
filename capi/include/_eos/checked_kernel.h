/* The end of <core/eos.h>, in a checked build. */
#include <_eos/checked.h>

_EOS_BEFORE(int32u_t, eos_create_task, eos_tcb_t *_task, addr_t _stack, size_t _bytes,
            void (*_entry)(void *), void *_arg, int32u_t _priority) {
    _EOS_HINT(_stack);
    return _eos_plain_eos_create_task(_task, _stack, _bytes, _entry, _arg, _priority);
}

_EOS_BEFORE(void, eos_init_mqueue, eos_mqueue_t *_queue, void *_ring, int16u_t _size, int8u_t _msg_size,
            int8u_t _type) {
    _EOS_HINT(_ring);
    _eos_plain_eos_init_mqueue(_queue, _ring, _size, _msg_size, _type);
}

_EOS_BEFORE(int8u_t, eos_send_message, eos_mqueue_t *_queue, void *_message, int32s_t _timeout) {
    _EOS_HINT(_message);
    return _eos_plain_eos_send_message(_queue, _message, _timeout);
}

_EOS_BEFORE(int8u_t, eos_receive_message, eos_mqueue_t *_queue, void *_message, int32s_t _timeout) {
    _EOS_HINT(_message);
    return _eos_plain_eos_receive_message(_queue, _message, _timeout);
}

_EOS_BEFORE(void, eos_init_pool, eos_pool_t *_pool, void *_memory, int32u_t _blocks, int32u_t _size,
            int8u_t _type) {
    _EOS_HINT(_memory);
    _eos_plain_eos_init_pool(_pool, _memory, _blocks, _size, _type);
}
