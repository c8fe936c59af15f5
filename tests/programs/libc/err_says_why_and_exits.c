// case: err(3, "step %d", 2) => step 2: Invalid argument\n
// case: errx(3, "step %d", 2) => step 2\n
// status: 3
// prints: Invalid argument\nfirst\n
#include <err.h>

void eos_user_main(void) {
    errno = EINVAL;
    warn(NULL);
    warnx("first");
    CASE;
}
