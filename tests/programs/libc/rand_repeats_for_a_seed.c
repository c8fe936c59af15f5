#include "../check.h"
#include <stdlib.h>

void eos_user_main(void) {
    int first = rand(), second = rand(), faces[6] = {0}, high = 0;
    srand(2);
    CHECK(rand() != first);
    srand(1);
    CHECK(rand() == first && rand() == second);
    srand(0);
    for (int i = 0; i < 6000; i++) {
        int number = rand();
        CHECK(number >= 0);
        faces[number % 6]++;
        high += number > RAND_MAX / 2;
    }
    for (int i = 0; i < 6; i++) CHECK(faces[i] > 850 && faces[i] < 1150);
    CHECK(high > 2800 && high < 3200);
    pass();
}
