#include "eos.h"

void eos_user_main() { PRINT("passed\n") }
