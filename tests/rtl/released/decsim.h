/* The registers of a decsim core on its bus, and calls in decimal strings. C99, with no library.
 * The machine: digits = 12, guard = 7, emax = 99, rounding = half-even,
 * summator_digits = whole, multiplier = shift-add, divider = microcode, shifter = barrel
 *
 *     char result[DECSIM_TEXT_SIZE];
 *     int32_t status = decsim_call(0x80000000, DECSIM_CODE_DIV, "1", "8", result);    // "1.25e-1"
 */
#ifndef DECSIM_H
#define DECSIM_H

#include <stdint.h>

/* Define both first if the registers are not mapped into memory. */
#ifndef DECSIM_READ
#define DECSIM_READ(base, offset) (*(volatile uint32_t *)((base) + (offset)))
#define DECSIM_WRITE(base, offset, value) (*(volatile uint32_t *)((base) + (offset)) = (value))
#endif

#define DECSIM_DIGITS        12
#define DECSIM_EMAX          99
#define DECSIM_OPERAND_WORDS 2
#define DECSIM_RESULT_WORDS  3
#define DECSIM_MAX_CYCLES    3000u
#define DECSIM_TEXT_SIZE (8 * DECSIM_RESULT_WORDS + 12)

/* The registers' offsets. A number is +-0.d1 d2 ... x 10^exponent: a word with the sign in bit 31
 * and the exponent in 15:0, and then words of eight digits in packed BCD, the first on top. */
#define DECSIM_INFO     0x00 /* 31:16 emax, 7:0 digits */
#define DECSIM_CONTROL  0x04
#define DECSIM_FUNCTION 0x08 /* a write starts a call */
#define DECSIM_STATUS   0x0c
#define DECSIM_CYCLES   0x10
#define DECSIM_X        0x20
#define DECSIM_Y        0x40
#define DECSIM_RESULT   0x60

/* CONTROL */
#define DECSIM_INTERRUPT_ENABLE 0x1
#define DECSIM_ABORT            0x2

/* STATUS. Writing DECSIM_DONE clears that bit, and with it the interrupt. */
#define DECSIM_BUSY    0x1
#define DECSIM_DONE    0x2
#define DECSIM_ABORTED 0x4
#define DECSIM_INEXACT        0x0100
#define DECSIM_UNDERFLOW      0x0200
#define DECSIM_PRECISION_LOSS 0x0400
#define DECSIM_OVERFLOW       0x0800
#define DECSIM_DIVIDE_BY_ZERO 0x1000
#define DECSIM_INVALID        0x2000
#define DECSIM_FAULT 0x70000 /* not 0 if the microcode faulted */
#define DECSIM_NO_RESULT \
    (DECSIM_ABORTED | DECSIM_OVERFLOW | DECSIM_DIVIDE_BY_ZERO | DECSIM_INVALID | DECSIM_FAULT)

/* FUNCTION. A function has the same code in every core. */
#define DECSIM_CODE_ADD  0x8b0b
#define DECSIM_CODE_DIV  0x24d4
#define DECSIM_CODE_SQRT 0xe279

/* What the functions below return if they start no call. */
#define DECSIM_NOT_A_NUMBER (-1)
#define DECSIM_TOO_LONG     (-2) /* more than DECSIM_DIGITS significant digits */
#define DECSIM_OTHER_CORE   (-3) /* INFO is not that of the core for which this file was written */

/* Write a number such as "-12.5e-3" to DECSIM_X or DECSIM_Y. Returns 0, or an error. */
static inline int decsim_put(uintptr_t base, unsigned operand, const char *text)
{
    uint32_t words[DECSIM_OPERAND_WORDS] = {0}, negative = *text == '-';
    int32_t exponent = 0, power = 0, count = 0;
    int point = 0, any = 0, k;

    for (text += *text == '-' || *text == '+';; text++) {
        if (*text == '.' && !point) {
            point = 1;
            continue;
        }
        if (*text < '0' || *text > '9') break;
        any = 1;
        if (*text != '0') {
            if (count >= DECSIM_DIGITS) return DECSIM_TOO_LONG;
            words[count / 8] |= (uint32_t)(*text - '0') << (28 - 4 * (count % 8));
        }
        if (count || *text != '0') count++, exponent += !point;
        else exponent -= point;
    }
    if (any && (*text == 'e' || *text == 'E')) {
        int minus = *++text == '-';
        for (text += minus || *text == '+', any = 0; *text >= '0' && *text <= '9'; text++, any = 1)
            if (power < 100000000) power = 10 * power + (*text - '0');
        exponent += minus ? -power : power;
    }
    if (!any || *text) return DECSIM_NOT_A_NUMBER;
    if (exponent < -32000 || exponent > 32000) exponent = 32000; /* which the core refuses */

    DECSIM_WRITE(base, operand, negative << 31 | ((uint32_t)exponent & 0xffff));
    for (k = 0; k < DECSIM_OPERAND_WORDS; k++)
        DECSIM_WRITE(base, operand + 4 + 4 * (unsigned)k, words[k]);
    return 0;
}

/* Read the result as "0" or "-1.25e-2", into DECSIM_TEXT_SIZE characters. */
static inline void decsim_get(uintptr_t base, char *text)
{
    uint32_t head = DECSIM_READ(base, DECSIM_RESULT), word = 0;
    int32_t exponent = (int32_t)(head & 0x7fff) - (int32_t)(head & 0x8000), place = 10000;
    char digits[1 + 8 * DECSIM_RESULT_WORDS];
    unsigned first = 0, last = 8 * DECSIM_RESULT_WORDS, k;

    digits[0] = (char)('0' + (head >> 16 & 0xf));
    for (k = 0; k < last; k++, word <<= 4) {
        if (k % 8 == 0) word = DECSIM_READ(base, DECSIM_RESULT + 4 + k / 2);
        digits[k + 1] = (char)('0' + (word >> 28));
    }
    while (last > 0 && digits[last] == '0') last--;
    while (first < last && digits[first] == '0') first++, exponent--;
    if (digits[first] == '0') head = 0, exponent = 0;

    if (head >> 31) *text++ = '-';
    for (k = first; k <= last; k++) {
        if (k == first + 1) *text++ = '.';
        *text++ = digits[k];
    }
    if (exponent) {
        *text++ = 'e';
        if (exponent < 0) *text++ = '-', exponent = -exponent;
        while (place > exponent) place /= 10;
        for (; place; place /= 10) *text++ = (char)('0' + exponent / place % 10);
    }
    *text = '\0';
}

/* Start a call; y is NULL for a function of one operand. Returns 0, or an error. */
static inline int decsim_start(uintptr_t base, uint32_t code, const char *x, const char *y)
{
    int error;

    if (DECSIM_READ(base, DECSIM_INFO) != ((uint32_t)DECSIM_EMAX << 16 | DECSIM_DIGITS))
        return DECSIM_OTHER_CORE;
    if ((error = decsim_put(base, DECSIM_X, x)) || (y && (error = decsim_put(base, DECSIM_Y, y))))
        return error;
    if (!y) DECSIM_WRITE(base, DECSIM_Y + 4, 0xffffffff); /* invalid, should the function need y */
    DECSIM_WRITE(base, DECSIM_FUNCTION, code);
    return 0;
}

static inline void decsim_abort(uintptr_t base)
{
    DECSIM_WRITE(base, DECSIM_CONTROL, DECSIM_READ(base, DECSIM_CONTROL) | DECSIM_ABORT);
}

/* Wait for the call, or abort it after DECSIM_MAX_CYCLES, and clear the interrupt. Returns STATUS.
 * `result` is empty if that has a bit of DECSIM_NO_RESULT, or lacks DECSIM_DONE. */
static inline int32_t decsim_finish(uintptr_t base, char *result)
{
    uint32_t status;

    while ((status = DECSIM_READ(base, DECSIM_STATUS)) & DECSIM_BUSY)
        if (DECSIM_READ(base, DECSIM_CYCLES) > DECSIM_MAX_CYCLES) decsim_abort(base);
    DECSIM_WRITE(base, DECSIM_STATUS, DECSIM_DONE);
    if (status & DECSIM_NO_RESULT || !(status & DECSIM_DONE)) *result = '\0';
    else decsim_get(base, result);
    return (int32_t)status;
}

/* A whole call. Returns STATUS, or a negative error. */
static inline int32_t decsim_call(uintptr_t base, uint32_t code, const char *x, const char *y,
                                  char *result)
{
    int error = decsim_start(base, code, x, y);

    if (!error) return decsim_finish(base, result);
    *result = '\0';
    return error;
}

#endif
