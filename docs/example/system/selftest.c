// Puts pseudo-random operands through each operation, and folds the results into a signature.
#include <stdint.h>

#define PORT ((volatile uint32_t *)0xffc)

static volatile uint32_t results[8];

static uint32_t next(uint32_t x) {
    x ^= x << 13;
    x ^= x >> 17;
    return x ^ x << 5;
}

// The core starts at address 0, where the linker puts this. It needs no stack.
__attribute__((noreturn)) void _start(void) {
    uint32_t a = 1, signature = 0;
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t b = next(a);
        a = next(b);
        results[0] = a + b;
        results[1] = a - b;
        results[2] = a & b;
        results[3] = a | b;
        results[4] = a << (b & 31);
        results[5] = (uint32_t)((int32_t)a >> (b & 31));
        results[6] = a < b;
        results[7] = (int32_t)a < (int32_t)b;
        for (int i = 0; i < 8; i++) signature = (signature << 1 | signature >> 31) + results[i];
    }
    *PORT = signature;
    for (;;) {}
}
