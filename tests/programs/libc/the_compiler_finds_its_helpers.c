/* Atomics beyond 32 bits, complex numbers, powers, bits and -ftrapv. */
// like: glibc
// cflags: -O0 -ftrapv -Wall -Wextra -Werror
// cflags: -Os -Wall -Wextra -Werror
#include <stdatomic.h>
#include <stdio.h>

static unsigned long long wide = 0xFFFFFFFF;
static void show(unsigned long long result) { printf("%llx %llx\n", result, wide); }

#define OPERATION(name)                                                  \
    show(__atomic_fetch_##name(&wide, 0x1F0000000F1, __ATOMIC_SEQ_CST)); \
    show(__atomic_##name##_fetch(&wide, 0x7300000035, __ATOMIC_SEQ_CST)); \
    show(__sync_fetch_and_##name(&wide, 0xF5F00000F0F));                 \
    show(__sync_##name##_and_fetch(&wide, 0x1234567890F));

static void atomics(void) {
    OPERATION(add) OPERATION(or) OPERATION(sub) OPERATION(xor) OPERATION(and)
    show(__atomic_fetch_nand(&wide, 0xFF000000FF, __ATOMIC_SEQ_CST));
    show(__atomic_exchange_n(&wide, 1ull << 40, __ATOMIC_SEQ_CST));
    unsigned long long expected = 0;
    for (int i = 0; i < 2; i++) show(__atomic_compare_exchange_n(&wide, &expected, 1ull << 41, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST));
    for (int i = 0; i < 2; i++) show(__sync_bool_compare_and_swap(&wide, 1ull << 41, 1ull << 42));
    for (int i = 0; i < 2; i++) show(__sync_val_compare_and_swap(&wide, 1ull << 42, 1ull << 43));
    show(__sync_lock_test_and_set(&wide, 1ull << 44));
    __atomic_store_n(&wide, 1ull << 45, __ATOMIC_SEQ_CST);
    show(__atomic_load_n(&wide, __ATOMIC_SEQ_CST));

    static _Atomic struct three { int a, b, c; } shared;
    struct three one = {1, 2, 3}, other = {4, 5, 6};
    atomic_store(&shared, one);
    for (int i = 0; i < 2; i++) show(atomic_compare_exchange_strong(&shared, &other, ((struct three){7, 8, 9})));
    one = atomic_exchange(&shared, other);
    other = atomic_load(&shared);
    static _Atomic double sum = 1;
    sum += 0.5;
    printf("%d %d %g %d\n", one.c, other.c, sum, atomic_is_lock_free(&sum));
}

/* C leaves open the sign of a zero, and the other part of a number with an infinite one. */
static void parts(_Complex double z) {
    if (__builtin_isinf(__real__ z) || __builtin_isinf(__imag__ z)) printf(" infinite");
    else if (z != z) printf(" no number");
    else printf(" %.5g %.5g", __real__ z + 0.0, __imag__ z + 0.0);
}

#define COMPLEX(type)                                                   \
    for (int i = 0; i < 25; i++) {                                      \
        volatile _Complex type x = numbers[i / 5], y = numbers[i % 5];  \
        parts(x * y), parts(x / y), puts("");                           \
    }

void eos_user_main(void) {
    atomics();
    _Complex double numbers[] = {1 + 2i, -3 + 0.5i, 0, __builtin_complex(__builtin_inf(), 1.0), __builtin_complex(__builtin_inf(), __builtin_inf())};
    COMPLEX(float) COMPLEX(double) COMPLEX(long double)

    volatile int small = -3, power = 5;
    volatile long long large = -0x500000000;
    printf("%g %g %Lg\n", __builtin_powif(1.5f, power), __builtin_powi(2, small), __builtin_powil(-3, power));
    printf("%d %d %d %d\n", __builtin_ffsll(large), __builtin_clrsb(small), __builtin_clrsbll(large), __builtin_clzll(-large));
    printf("%d %d %llx\n", __builtin_parity(small), __builtin_parityll(large), (long long)__builtin_bswap64(large));
    printf("%d %d %d %d %d\n", small + power, small - power, small * power, -small, __builtin_abs(small));
    printf("%lld %lld %lld %lld %lld\n", large + power, large - power, large * power, -large, __builtin_llabs(large));
    printf("%lld %lld\n", large / power, large % power);
}
