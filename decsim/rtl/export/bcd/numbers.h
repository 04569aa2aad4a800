/* A number is +-0.d1 d2 ... x 10^exponent. `head` has the sign in bit 31 and the exponent in 15:0,
 * and `digits` has eight digits a word in packed BCD, the first on top. */
typedef struct { uint32_t head, digits[DECSIM_OPERAND_WORDS]; } decsim_number;

#define DECSIM_NO_RESULT \
    (DECSIM_ABORTED | DECSIM_OVERFLOW | DECSIM_DIVIDE_BY_ZERO | DECSIM_INVALID | DECSIM_FAULT)

/* What stands in place of a result that is not there: digits that make any call invalid. */
DECSIM_INLINE void decsim_set_missing(decsim_number *number)
{
    unsigned k;

    number->head = 0;
    for (k = 0; k < DECSIM_OPERAND_WORDS; k++) number->digits[k] = 0xffffffff;
}

/* Write DECSIM_X or DECSIM_Y. */
DECSIM_INLINE void decsim_write_number(uintptr_t base, unsigned operand, decsim_number number)
{
    unsigned k;

    DECSIM_WRITE(base, operand, number.head);
    for (k = 0; k < DECSIM_OPERAND_WORDS; k++)
        DECSIM_WRITE(base, operand + 4 + 4 * k, number.digits[k]);
}

/* Read DECSIM_RESULT. Returns 0, or DECSIM_TOO_LONG if it is unrounded and does not fit. */
DECSIM_INLINE int decsim_read_number(uintptr_t base, decsim_number *number)
{
    uint32_t beyond = (number->head = DECSIM_READ(base, DECSIM_RESULT)) & 0xf0000;
    unsigned k;

    for (k = 0; k < DECSIM_OPERAND_WORDS; k++)
        number->digits[k] = DECSIM_READ(base, DECSIM_RESULT + 4 + 4 * k);
    for (; k < DECSIM_RESULT_WORDS; k++) beyond |= DECSIM_READ(base, DECSIM_RESULT + 4 + 4 * k);
    return beyond ? DECSIM_TOO_LONG : 0;
}

/* Whether the results after the first are there, given that the first is. */
DECSIM_INLINE int decsim_has_more_results(uintptr_t base, uint32_t status)
{
    (void)base, (void)status;
    return 1;
}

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
