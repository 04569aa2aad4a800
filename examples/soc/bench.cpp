// Clock soc.v until its program exits. Print its output, and return its exit status.
#include <cstdio>

#include "Vsoc.h"

constexpr long RESET_CLOCKS = 4, MAX_CLOCKS = 100'000'000;

int main()
{
    Vsoc soc;

    for (long clock = 0; clock < MAX_CLOCKS; clock++) {
        soc.rst = clock < RESET_CLOCKS;
        soc.clk = 0, soc.eval();
        soc.clk = 1, soc.eval();
        if (soc.rst) continue;
        if (soc.print) std::putchar(soc.data);
        if (soc.stop) return soc.data;
        if (soc.trap) return std::printf("FAIL: the processor trapped at clock %ld\n", clock), 1;
    }
    return std::printf("FAIL: the program did not end in %ld clocks\n", MAX_CLOCKS), 1;
}
