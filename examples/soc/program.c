/* Decimal64 on the core and in software: single operations, functions and a billing run.
 * Both sides take DPD words from memory and leave one there. Exits with 1 if any two differ. */
#include <stdio.h>
#include <stdlib.h>

#include "decsim.h"

#include "decimal64.h" /* first, since it sizes a decNumber for 16 digits */
#include "decDouble.h"

#define CONSOLE (*(volatile uint32_t *)0x40000000)
#define EXIT    (*(volatile uint32_t *)0x40000004)
#define CORE    0x80000000u

/* Put the header's functions in line, which at -O2 GCC does only for those that are called once. */
#define INLINE_DRIVER __attribute__((flatten, noinline))

enum { OPERATIONS = 32, FUNCTIONS = 3, PHONE_CALLS = 50 };

typedef union { decsim_d64 word; decDouble fast; decimal64 general; } Number;
typedef struct { uint32_t count, sum, worst; } Clocks;

static decContext context;
static Number x, y, z, on_core, in_software;

/* What picolibc needs of a board. */
static int put(char character, FILE *file) { return (void)file, CONSOLE = (uint8_t)character; }
static FILE console = FDEV_SETUP_STREAM(put, NULL, NULL, _FDEV_SETUP_WRITE);
FILE *const stdout = &console;
void _exit(int status) { for (;;) EXIT = (uint32_t)status; }
int raise(int signal) { _exit(signal); }

static inline uint32_t rdcycle(void)
{
    uint32_t clock;

    __asm__ volatile("rdcycle %0" : "=r"(clock) : : "memory");
    return clock;
}

static void record(Clocks *clocks, uint32_t taken)
{
    clocks->count++, clocks->sum += taken;
    if (taken > clocks->worst) clocks->worst = taken;
}

/* Nothing is subtracted for the reading of the counter. */
#define TIME(clocks, work) do { \
        uint32_t start = rdcycle(); \
        work; \
        record(&(clocks), rdcycle() - start); \
    } while (0)

static const char *text(Number number)
{
    static char buffer[DECDOUBLE_String];

    return decDoubleToString(&number.fast, buffer);
}

static Number parse(const char *digits)
{
    Number number;

    decDoubleFromString(&number.fast, digits, &context);
    return number;
}

static void compare(const char *name, int32_t status, Number core, Number software)
{
    if (status >= 0 && core.word == software.word) return;
    printf("FAIL: %s gave %s on the core, with status %ld,", name, text(core), status);
    printf(" and %s in software\n", text(software));
    exit(1);
}

static uint32_t mean(Clocks clocks) { return (clocks.sum + clocks.count / 2) / clocks.count; }

/* A row of the table. The ratio is to the faster software. */
static void report(const char *name, Clocks core, Clocks fast, Clocks general)
{
    Clocks software[] = {fast, general};
    uint32_t best = UINT32_MAX;

    printf("%-8s %9lu %9lu", name, mean(core), core.worst);
    for (int k = 0; k < 2; k++) {
        if (!software[k].count) printf(" %10s", "-");
        else printf(" %10lu", mean(software[k]));
        if (software[k].count && mean(software[k]) < best) best = mean(software[k]);
    }
    printf(" %6lu.%lu\n", best / mean(core), 10 * best / mean(core) % 10);
}

/* The minimal standard generator, of Park and Miller. */
static uint32_t draw(uint32_t *seed, uint32_t limit)
{
    return (*seed = (uint32_t)(*seed * 16807ull % 2147483647)) % limit;
}

/* Sixteen digits, of which from 1 to `places` are before the point. */
static Number operand(uint32_t places, uint32_t signs)
{
    static uint32_t seed = 754;
    uint8_t digits[DECDOUBLE_Pmax];
    Number number;

    for (int k = 0; k < DECDOUBLE_Pmax; k++) digits[k] = k ? draw(&seed, 10) : 1 + draw(&seed, 9);
    int32_t exponent = (int32_t)draw(&seed, places) - 15;
    decDoubleFromBCD(&number.fast, exponent, digits, draw(&seed, signs) ? DECFLOAT_Sign : 0);
    return number;
}

/* The general module computes on a form of its own, so it converts on the way in and out. */
#define UNPACKED(number) decimal64ToNumber(&(number).general, &unpacked_##number)
#define WORD(number)     (number).word
#define FAST(number)     &(number).fast
#define X(form)          form(x)
#define XY(form)         form(x), form(y)
#define XYZ(form)        form(x), form(y), form(z)

static decNumber unpacked_x, unpacked_y, unpacked_z, unpacked_result;

#define CORE_AND_GENERAL(name, Name, OPERANDS) do { \
        int32_t status; \
        TIME(core, status = decsim_d64_##name(CORE, OPERANDS(WORD), &on_core.word)); \
        TIME(general, decimal64FromNumber(&in_software.general, \
             decNumber##Name(&unpacked_result, OPERANDS(UNPACKED), &context), &context)); \
        compare(#name, status, on_core, in_software); \
    } while (0)

/* Each of these defines a function that prints a row. */
#define OPERATION(name, Name, OPERANDS) INLINE_DRIVER static void time_##name(void) { \
        Clocks core = {0}, fast = {0}, general = {0}; \
        for (int k = 0; k < OPERATIONS; k++) { \
            x = operand(8, 2), y = operand(8, 2), z = operand(8, 2); \
            CORE_AND_GENERAL(name, Name, OPERANDS); \
            TIME(fast, decDouble##Name(&in_software.fast, OPERANDS(FAST), &context)); \
            compare(#name, 0, on_core, in_software); \
        } \
        report(#name, core, fast, general); \
    }

#define FUNCTION(name, Name) INLINE_DRIVER static void time_##name(void) { \
        Clocks core = {0}, fast = {0}, general = {0}; \
        for (int k = 0; k < FUNCTIONS; k++) { \
            x = operand(2, 1); \
            CORE_AND_GENERAL(name, Name, X); \
        } \
        report(#name, core, fast, general); \
    }

OPERATION(add, Add, XY)
OPERATION(mul, Multiply, XY)
OPERATION(div, Divide, XY)
OPERATION(fma, FMA, XYZ)
FUNCTION(sqrt, SquareRoot)
FUNCTION(exp, Exp)
FUNCTION(ln, Ln)

/* The billing run, after Cowlishaw's telco benchmark. A call of an odd number of seconds is a long
 * distance one, with a higher rate and a second tax. Prices round half-even, and taxes down. */
static Number seconds[PHONE_CALLS], rates[2], taxes[2], cent, zero;
static uint8_t distant[PHONE_CALLS];

#define BILL(sum, ADD, MUL, QUANTIZE, ROUND) do { \
        Number price, tax, total; \
        sum = zero; \
        for (int k = 0; k < PHONE_CALLS; k++) { \
            ROUND(HALF_EVEN); \
            MUL(price, rates[distant[k]], seconds[k]); \
            QUANTIZE(price, price, cent); \
            ROUND(DOWN); \
            total = price; \
            for (int n = 0; n <= distant[k]; n++) { \
                MUL(tax, price, taxes[n]); \
                QUANTIZE(tax, tax, cent); \
                ADD(total, total, tax); \
            } \
            ADD(sum, sum, total); \
        } \
        ROUND(HALF_EVEN); \
    } while (0)

#define CORE_ADD(r, a, b)      status |= decsim_d64_add(CORE, a.word, b.word, &r.word)
#define CORE_MUL(r, a, b)      status |= decsim_d64_mul(CORE, a.word, b.word, &r.word)
#define CORE_QUANTIZE(r, a, b) status |= decsim_d64_quantize(CORE, a.word, b.word, &r.word)
#define CORE_ROUND(mode)       status |= decsim_set_mode(CORE, DECSIM_ROUNDING_##mode, -1)
#define FAST_ADD(r, a, b)      decDoubleAdd(&r.fast, &a.fast, &b.fast, &context)
#define FAST_MUL(r, a, b)      decDoubleMultiply(&r.fast, &a.fast, &b.fast, &context)
#define FAST_QUANTIZE(r, a, b) decDoubleQuantize(&r.fast, &a.fast, &b.fast, &context)
#define FAST_ROUND(mode)       context.round = DEC_ROUND_##mode

INLINE_DRIVER static void billing(void)
{
    Clocks core = {0}, fast = {0}, general = {0};
    uint32_t seed = 1;
    int32_t status = 0;

    rates[0] = parse("0.0013"), rates[1] = parse("0.00894");
    taxes[0] = parse("0.0675"), taxes[1] = parse("0.0341");
    cent = parse("0.01"), zero = parse("0");
    for (int k = 0; k < PHONE_CALLS; k++) {
        uint32_t duration = 1 + draw(&seed, 3600);
        decDoubleFromUInt32(&seconds[k].fast, duration);
        distant[k] = duration % 2;
    }
    TIME(core, BILL(on_core, CORE_ADD, CORE_MUL, CORE_QUANTIZE, CORE_ROUND));
    TIME(fast, BILL(in_software, FAST_ADD, FAST_MUL, FAST_QUANTIZE, FAST_ROUND));
    compare("billing", status, on_core, in_software);
    report("billing", core, fast, general);
    printf("\nThe bill for %d calls is %s.\n", PHONE_CALLS, text(on_core));
}

int main(void)
{
    decContextDefault(&context, DEC_INIT_DECIMAL64);
    puts("Simulated clocks of a PicoRV32 for decimal64, bus traffic included\n");
    puts("         core mean     worst  decDouble  decNumber  speedup");
    time_add(), time_mul(), time_div(), time_fma();
    time_sqrt(), time_exp(), time_ln();
    billing();
    puts("PASS: the core and the software agree on every result");
    return 0;
}
