/* One edition of the course spells the header so. */
#include <core/eos.h>
