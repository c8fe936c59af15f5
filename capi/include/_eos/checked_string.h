/* The end of <string.h>, in a checked build. */
#include <_eos/checked.h>

_EOS_BEFORE(size_t, strlen, const char *_text) {
    size_t _length = _eos_plain_strlen(_text);
    _EOS_READS(_text, _length + 1);
    return _length;
}

_EOS_BEFORE(int, strncmp, const char *_one, const char *_other, size_t _most) {
    _eos_compares(_one, _other, _most);
    return _eos_plain_strncmp(_one, _other, _most);
}

_EOS_BEFORE(char *, strchr, const char *_text, int _wanted) {
    char *_found = _eos_plain_strchr(_text, _wanted);
    _EOS_READS(_text, (_found ? (size_t)(_found - _text) : _eos_plain_strlen(_text)) + 1);
    return _found;
}

_EOS_BEFORE(char *, strrchr, const char *_text, int _wanted) {
    _EOS_READS(_text, _eos_plain_strlen(_text) + 1);
    return _eos_plain_strrchr(_text, _wanted);
}

_EOS_BEFORE(char *, strstr, const char *_text, const char *_wanted) {
    char *_found = _eos_plain_strstr(_text, _wanted);
    size_t _length = strlen(_wanted);
    _EOS_READS(_text, _found ? (size_t)(_found - _text) + _length : _eos_plain_strlen(_text) + 1);
    return _found;
}

_EOS_BEFORE(char *, strdup, const char *_text) {
    _EOS_READS(_text, _eos_plain_strlen(_text) + 1);
    return _eos_plain_strdup(_text);
}

_EOS_BEFORE(int, strcmp, const char *_one, const char *_other) {
    _eos_compares(_one, _other, (size_t)-1);
    return _eos_plain_strcmp(_one, _other);
}

_EOS_BEFORE(int, memcmp, const void *_one, const void *_other, size_t _bytes) {
    _EOS_READS(_one, _bytes);
    _EOS_READS(_other, _bytes);
    return _eos_plain_memcmp(_one, _other, _bytes);
}

_EOS_BEFORE(void *, memcpy, void *_to, const void *_from, size_t _bytes) {
    _EOS_READS(_from, _bytes);
    _EOS_WRITES(_to, _bytes);
    return _eos_plain_memcpy(_to, _from, _bytes);
}

_EOS_BEFORE(void *, memmove, void *_to, const void *_from, size_t _bytes) {
    _EOS_READS(_from, _bytes);
    _EOS_WRITES(_to, _bytes);
    return _eos_plain_memmove(_to, _from, _bytes);
}

_EOS_BEFORE(void *, memset, void *_to, int _byte, size_t _bytes) {
    _EOS_WRITES(_to, _bytes);
    return _eos_plain_memset(_to, _byte, _bytes);
}

_EOS_BEFORE(char *, strcpy, char *_to, const char *_from) {
    size_t _length = strlen(_from);
    _EOS_WRITES(_to, _length + 1);
    return _eos_plain_strcpy(_to, _from);
}

_EOS_BEFORE(char *, strncpy, char *_to, const char *_from, size_t _bytes) {
    _EOS_READS(_from, _bytes != 0);
    _EOS_WRITES(_to, _bytes);
    return _eos_plain_strncpy(_to, _from, _bytes);
}

_EOS_BEFORE(char *, strcat, char *_to, const char *_from) {
    size_t _kept = strlen(_to), _added = strlen(_from);
    _EOS_APPENDS(_to, _kept, _added + 1);
    return _eos_plain_strcat(_to, _from);
}

_EOS_BEFORE(char *, strncat, char *_to, const char *_from, size_t _most) {
    size_t _kept = strlen(_to), _added = strnlen(_from, _most);
    _EOS_READS(_from, _added);
    _EOS_APPENDS(_to, _kept, _added + 1);
    return _eos_plain_strncat(_to, _from, _most);
}
