/* In a checked build, some functions first tell the checker what the compiler knows of their buffers.
 * A program may still declare or define them for itself. */
#ifndef _EOS_CHECKED_H
#define _EOS_CHECKED_H

/* clang drops a body that seems to call itself. It takes a name after this byte for another's. */
#ifdef __clang__
#define _EOS_SYMBOL(name) __asm__("\01" #name)
#else
#define _EOS_SYMBOL(name) __asm__(#name)
#endif

/* Declares _eos_plain_NAME as the function itself, and begins the body that stands in for it. */
#define _EOS_BEFORE(type, name, ...)                       \
    type _eos_plain_##name(__VA_ARGS__) _EOS_SYMBOL(name); \
    extern __inline __attribute__((__always_inline__, __gnu_inline__, __artificial__)) type name(__VA_ARGS__)

/* The next call that is given this address has that many bytes there. */
void _eos_hint(const volatile void *, __SIZE_TYPE__);
#define _EOS_HINT(address) _eos_hint(address, __builtin_object_size(address, 0))

void _eos_reads(const volatile void *, __SIZE_TYPE__);
void _eos_writes(const volatile void *, __SIZE_TYPE__);
/* Reads two strings as far as they agree, and so many bytes at most. */
void _eos_compares(const char *, const char *, __SIZE_TYPE__);
/* Reads a decimal number, and the byte that ends it. */
void _eos_parses(const char *);
/* Writes so many bytes after those that are there. */
void _eos_appends(const volatile void *, __SIZE_TYPE__, __SIZE_TYPE__);
#define _EOS_READS(address, bytes) (_EOS_HINT(address), _eos_reads(address, bytes))
#define _EOS_WRITES(address, bytes) (_EOS_HINT(address), _eos_writes(address, bytes))
#define _EOS_APPENDS(address, kept, bytes) (_EOS_HINT(address), _eos_appends(address, kept, bytes))

#endif
