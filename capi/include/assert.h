/* No include guard: each inclusion looks at NDEBUG anew. */
#undef assert

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
void _eos_assertion_failed(const char *) __attribute__((__noreturn__));
#define assert(condition) ((condition) ? (void)0 : _eos_assertion_failed(#condition))
#endif

#define static_assert _Static_assert
