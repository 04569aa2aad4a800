/* A number is an IEEE 754 word in densely packed decimal. Its lowest 32 bits have the lowest
 * address. A call has a result whatever its flags. */
#define DECSIM_NO_RESULT (DECSIM_ABORTED | DECSIM_FAULT)

#if DECSIM_DPD_WORDS == 1
typedef uint32_t decsim_number;
#define DECSIM_WORD(number, k) (number)
#elif DECSIM_DPD_WORDS == 2
typedef uint64_t decsim_number;
#define DECSIM_WORD(number, k) ((uint32_t)((number) >> 32 * (k)))
#else
typedef struct { uint32_t words[DECSIM_DPD_WORDS]; } decsim_number; /* the lowest first */
#define DECSIM_WORD(number, k) ((number).words[k])
#endif

#define DECSIM_CONTINUATION (2 * DECSIM_DPD_WORDS + 4)        /* bits of the exponent */
#define DECSIM_BIAS         (DECSIM_EMAX + DECSIM_DIGITS - 2) /* of the last digit's exponent */
#define DECSIM_INFINITY     0x78000000u                       /* in the highest word */
#define DECSIM_NAN          0x7c000000u
#define DECSIM_SNAN         0x7e000000u

DECSIM_INLINE decsim_number decsim_of_words(const uint32_t *words)
{
#if DECSIM_DPD_WORDS == 1
    return words[0];
#elif DECSIM_DPD_WORDS == 2
    return (uint64_t)words[1] << 32 | words[0];
#else
    decsim_number number;
    unsigned k;

    for (k = 0; k < DECSIM_DPD_WORDS; k++) number.words[k] = words[k];
    return number;
#endif
}

/* What stands in place of a result after an error: a quiet NaN. */
DECSIM_INLINE void decsim_set_missing(decsim_number *number)
{
    uint32_t words[DECSIM_DPD_WORDS] = {0};

    words[DECSIM_DPD_WORDS - 1] = DECSIM_NAN;
    *number = decsim_of_words(words);
}

/* Write DECSIM_X or DECSIM_Y. */
DECSIM_INLINE void decsim_write_number(uintptr_t base, unsigned operand, decsim_number number)
{
    unsigned k;

    for (k = 0; k < DECSIM_DPD_WORDS; k++)
        DECSIM_WRITE(base, operand + 4 * k, DECSIM_WORD(number, k));
}

/* Read DECSIM_RESULT. Returns 0. */
DECSIM_INLINE int decsim_read_number(uintptr_t base, decsim_number *number)
{
    uint32_t words[DECSIM_DPD_WORDS];
    unsigned k;

    for (k = 0; k < DECSIM_DPD_WORDS; k++) words[k] = DECSIM_READ(base, DECSIM_RESULT + 4 * k);
    *number = decsim_of_words(words);
    return 0;
}

/* Whether the results after the first are there, while DECSIM_RESULT shows the first. */
DECSIM_INLINE int decsim_has_more_results(uintptr_t base, uint32_t status)
{
    uint32_t top = DECSIM_READ(base, DECSIM_RESULT + 4 * (DECSIM_DPD_WORDS - 1));

    return !(status & DECSIM_DIVIDE_BY_ZERO) && (top & DECSIM_NAN) != DECSIM_NAN;
}

/* Table 3.4 of the standard: three digits as a declet. */
static inline uint32_t decsim_declet(uint32_t a, uint32_t b, uint32_t c)
{
    uint32_t low = (a & 1) << 7 | (b & 1) << 4 | (c & 1);

    switch ((a >> 3) << 2 | (b >> 3) << 1 | c >> 3) {
    case 0: return low | (a & 6) << 7 | (b & 6) << 4 | (c & 6);
    case 1: return low | (a & 6) << 7 | (b & 6) << 4 | 0x08;
    case 2: return low | (a & 6) << 7 | (c & 6) << 4 | 0x0a;
    case 3: return low | (a & 6) << 7 | 0x4e;
    case 4: return low | (c & 6) << 7 | (b & 6) << 4 | 0x0c;
    case 5: return low | (b & 6) << 7 | 0x2e;
    case 6: return low | (c & 6) << 7 | 0x0e;
    default: return low | 0x6e;
    }
}

/* Table 3.3: a declet as three characters. */
static inline void decsim_declet_text(uint32_t declet, char *text)
{
    uint32_t p = declet >> 7 & 6, q = declet >> 4 & 6, a = p, b = q, c = declet & 6;

    if (declet & 8) {
        if (c == 0) c = 8;
        else if (c == 2) b = 8, c = q;
        else if (c == 4) a = 8, c = p;
        else a = q == 4 ? p : 8, b = q == 2 ? p : 8, c = q == 0 ? p : 8;
    }
    text[0] = (char)('0' + a + (declet >> 7 & 1));
    text[1] = (char)('0' + b + (declet >> 4 & 1));
    text[2] = (char)('0' + c + (declet & 1));
}

/* If the text begins with the word, in either case, move past it and return 1. */
static inline int decsim_skip(const char **text, const char *word)
{
    const char *next = *text;

    while (*word)
        if ((*next++ | 0x20) != *word++) return 0;
    *text = next;
    return 1;
}

/* Read "2.50", "-0", "1E+3", "inf", "NaN7" or "sNaN". It keeps the cohort where the format can, and
 * never rounds. Returns 0, or an error. */
static inline int decsim_from_text(const char *text, decsim_number *number)
{
    uint32_t words[DECSIM_DPD_WORDS] = {0}, sign = (uint32_t)(*text == '-') << 31, top = 0;
    uint8_t digits[2 * DECSIM_DIGITS] = {0}; /* zeros, and from the middle the significant digits */
    const uint8_t *first;
    int32_t exponent = DECSIM_BIAS, greatest = (3 << DECSIM_CONTINUATION) - 1, power = 0;
    int count = 0, point = 0, any = 0, k;

    decsim_set_missing(number);
    text += *text == '-' || *text == '+';
    if (decsim_skip(&text, "infinity") || decsim_skip(&text, "inf")) top = DECSIM_INFINITY;
    else if (decsim_skip(&text, "nan")) top = DECSIM_NAN;
    else if (decsim_skip(&text, "snan")) top = DECSIM_SNAN;
    for (; top != DECSIM_INFINITY; text++) {
        if (*text == '.' && !point && !top) {
            point = 1;
            continue;
        }
        if (*text < '0' || *text > '9') break;
        any = 1, exponent -= point;
        if (count == DECSIM_DIGITS && *text != '0') return DECSIM_TOO_LONG;
        if (count == DECSIM_DIGITS) exponent++;
        else if (count || *text != '0') digits[DECSIM_DIGITS + count++] = (uint8_t)(*text - '0');
    }
    if (any && !top && decsim_skip(&text, "e")) {
        int minus = *text == '-';
        for (text += minus || *text == '+', any = 0; *text >= '0' && *text <= '9'; text++, any = 1)
            if (power < 100000000) power = 10 * power + (*text - '0');
        exponent += minus ? -power : power;
    }
    if (!(any || top) || *text) return DECSIM_NOT_A_NUMBER;
    if (top && count == DECSIM_DIGITS) return DECSIM_TOO_LONG;

    if (!count) exponent = exponent < 0 ? 0 : exponent > greatest ? greatest : exponent;
    while (exponent > greatest && count < DECSIM_DIGITS) count++, exponent--;
    while (exponent < 0 && !digits[DECSIM_DIGITS + count - 1]) count--, exponent++;
    if (exponent < 0 || exponent > greatest) return DECSIM_OUT_OF_RANGE;

    first = digits + count;
    if (!top) {
        uint32_t high = (uint32_t)exponent >> DECSIM_CONTINUATION;
        top = (*first < 8 ? high << 3 | *first : 0x18 | high << 1 | (*first & 1u)) << 26;
        top |= (uint32_t)exponent << (26 - DECSIM_CONTINUATION) & 0x03ffffff;
    }
    words[DECSIM_DPD_WORDS - 1] = sign | top;
    for (k = 0; k < DECSIM_DIGITS / 3; k++) {
        const uint8_t *three = first + DECSIM_DIGITS - 3 - 3 * k;
        uint32_t declet = decsim_declet(three[0], three[1], three[2]);
        int bit;
        for (bit = 10 * k; declet; bit++, declet >>= 1) words[bit / 32] |= (declet & 1) << bit % 32;
    }
    *number = decsim_of_words(words);
    return 0;
}

/* Write the standard's scientific string, such as "2.50", "-1E+3", "Infinity" or "sNaN7", into
 * DECSIM_TEXT_SIZE characters. */
static inline void decsim_to_text(decsim_number number, char *text)
{
    uint32_t top = DECSIM_WORD(number, DECSIM_DPD_WORDS - 1), kind = top >> 26 & 0x1f;
    uint32_t high = kind < 0x18 ? kind >> 3 : kind >> 1 & 3;
    uint32_t low = (top & 0x03ffffff) >> (26 - DECSIM_CONTINUATION);
    int32_t exponent = (int32_t)(high << DECSIM_CONTINUATION | low) - DECSIM_BIAS, place = 1000;
    const char *name = kind < 0x1e ? "" : kind == 0x1e ? "Infinity" : top >> 25 & 1 ? "sNaN" : "NaN";
    char digits[DECSIM_DIGITS];
    int32_t first = 0, whole, k;

    digits[0] = (char)('0' + (*name ? 0 : kind < 0x18 ? kind & 7 : 8 + (kind & 1)));
    for (k = 0; k < DECSIM_DIGITS / 3; k++) {
        uint32_t declet = 0;
        int32_t bit;
        for (bit = 10 * k + 9; bit >= 10 * k && kind != 0x1e; bit--)
            declet = declet << 1 | (DECSIM_WORD(number, bit / 32) >> bit % 32 & 1);
        decsim_declet_text(declet, digits + DECSIM_DIGITS - 3 - 3 * k);
    }
    while (first < DECSIM_DIGITS - !*name && digits[first] == '0') first++;
    if (*name) exponent = 0;
    whole = DECSIM_DIGITS - first + exponent; /* the digits before the point */
    if (exponent > 0 || whole < -5) exponent = whole - 1, whole = 1;
    else exponent = 0;

    if (top >> 31) *text++ = '-';
    if (!*name && whole <= 0) *text++ = '0';
    while (*name) *text++ = *name++;
    for (k = whole < 0 ? whole : 0; first + k < DECSIM_DIGITS; k++) {
        if (k == whole) *text++ = '.';
        *text++ = k < 0 ? '0' : digits[first + k];
    }
    if (exponent) {
        *text++ = 'E', *text++ = exponent < 0 ? '-' : '+';
        if (exponent < 0) exponent = -exponent;
        while (place > exponent) place /= 10;
        for (; place; place /= 10) *text++ = (char)('0' + exponent / place % 10);
    }
    *text = '\0';
}

/* Write a text to DECSIM_X or DECSIM_Y. Returns 0, or an error. */
static inline int decsim_put(uintptr_t base, unsigned operand, const char *text)
{
    decsim_number number;
    int error = decsim_from_text(text, &number);

    if (!error) decsim_write_number(base, operand, number);
    return error;
}

/* Read the result, into DECSIM_TEXT_SIZE characters. */
static inline void decsim_get(uintptr_t base, char *text)
{
    decsim_number number;

    decsim_read_number(base, &number);
    decsim_to_text(number, text);
}
