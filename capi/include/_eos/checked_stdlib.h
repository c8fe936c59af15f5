/* The end of <stdlib.h>, in a checked build. */
#include <_eos/checked.h>

_EOS_BEFORE(int, atoi, const char *_text) {
    _eos_parses(_text);
    return _eos_plain_atoi(_text);
}

_EOS_BEFORE(int, rand_r, unsigned *_state) {
    _EOS_WRITES(_state, sizeof *_state);
    return _eos_plain_rand_r(_state);
}

_EOS_BEFORE(void, qsort, void *_items, size_t _count, size_t _size, int (*_compare)(const void *, const void *)) {
    _EOS_WRITES(_items, _count > 1 ? _count * _size : 0);
    _eos_plain_qsort(_items, _count, _size, _compare);
}
