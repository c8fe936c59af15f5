#include "../check.h"
#include <assert.h>

static int evaluations;

static void with_asserts(void) { assert(++evaluations == 1); }

#define NDEBUG
#include <assert.h>

void eos_user_main(void) {
    with_asserts();
    assert(++evaluations == 99);
    CHECK_EQUAL(evaluations, 1);
    pass();
}
