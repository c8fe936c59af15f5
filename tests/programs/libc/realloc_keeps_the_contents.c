// flags: --memory 4
#include "../check.h"
#include <stdlib.h>

void eos_user_main(void) {
    char *text = strcpy(realloc(NULL, 4), "abc");
    for (int i = 0; i < 100; i++) text = realloc(text, 100000);
    CHECK(strcmp(text, "abc") == 0 && text[99999] == 0);
    char *larger = realloc(text, 1 << 30);
    if (larger == NULL) text = realloc(text, 2);
    else text = NULL;
    CHECK(text != NULL && memcmp(text, "ab", 2) == 0);
    pass();
}
