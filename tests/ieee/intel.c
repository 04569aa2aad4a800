/* Answers lines of "operation mode x y z", in hexadecimal BID words, with Intel's library. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define JOIN(a, b, c) a##b##c
#define NAME(a, b, c) JOIN(a, b, c)
#define F(name) NAME(__bid, BITS, _##name)
#define TO_DPD NAME(__bid_to_dpd, BITS, )
#define FROM_DPD NAME(__bid_dpd_to_bid, BITS, )

typedef unsigned __int128 uint128_t;
typedef NAME(uint, BITS, _t) word;
typedef unsigned flags;

word F(add)(word, word, unsigned, flags *), F(sub)(word, word, unsigned, flags *);
word F(mul)(word, word, unsigned, flags *), F(div)(word, word, unsigned, flags *);
word F(quantize)(word, word, unsigned, flags *), F(fma)(word, word, word, unsigned, flags *);
word F(sqrt)(word, unsigned, flags *), F(rem)(word, word, flags *), F(nextup)(word, flags *);
word TO_DPD(word), FROM_DPD(word);

static word next_word(void)
{
    unsigned long high = 0, low = 0;
    return scanf("%16lx%16lx", &high, &low) == 2 ? (word)((uint128_t)high << 64 | low) : 0;
}

int main(void)
{
    char name[16];
    unsigned mode;

    while (scanf("%15s %u", name, &mode) == 2) {
        word x = next_word(), y = next_word(), z = next_word(), r = 0;
        flags raised = 0;

        if (!strcmp(name, "add")) r = F(add)(x, y, mode, &raised);
        if (!strcmp(name, "sub")) r = F(sub)(x, y, mode, &raised);
        if (!strcmp(name, "mul")) r = F(mul)(x, y, mode, &raised);
        if (!strcmp(name, "div")) r = F(div)(x, y, mode, &raised);
        if (!strcmp(name, "quantize")) r = F(quantize)(x, y, mode, &raised);
        if (!strcmp(name, "fma")) r = F(fma)(x, y, z, mode, &raised);
        if (!strcmp(name, "sqrt")) r = F(sqrt)(x, mode, &raised);
        if (!strcmp(name, "remainder")) r = F(rem)(x, y, &raised);
        if (!strcmp(name, "nextplus")) r = F(nextup)(x, &raised);
        if (!strcmp(name, "to_dpd")) r = TO_DPD(x);
        if (!strcmp(name, "from_dpd")) r = FROM_DPD(x);
        printf("%016lx%016lx %x\n", (unsigned long)((uint128_t)r >> 64), (unsigned long)r, raised);
    }
    return 0;
}
