#include "paths/hand_ascii_ex.h"

ASCII_EX_PATHS("ascii-ex16", 14)
