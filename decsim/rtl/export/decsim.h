/* The registers of a decsim core on its bus, and calls in packed numbers or in text. C99, with no
 * library.
 * @machine@
 *
 *     char result[DECSIM_TEXT_SIZE];
 *     int32_t status = decsim_call(0x80000000, DECSIM_CODE_DIV, "1", "8", result);
 */
#ifndef DECSIM_H
#define DECSIM_H

#include <stdint.h>

/* Define both first if the registers are not mapped into memory. */
#ifndef DECSIM_READ
#define DECSIM_READ(base, offset) (*(volatile uint32_t *)((base) + (offset)))
#define DECSIM_WRITE(base, offset, value) (*(volatile uint32_t *)((base) + (offset)) = (value))
#endif

/* A packed call is short only once its code and its counts are constants. */
#ifdef __GNUC__
#define DECSIM_INLINE static inline __attribute__((always_inline))
#else
#define DECSIM_INLINE static inline
#endif

@sizes@
#define DECSIM_TEXT_SIZE (8 * DECSIM_RESULT_WORDS + 12)
#define DECSIM_OWN_INFO  ((uint32_t)DECSIM_EMAX << 16 | (DECSIM_DPD_WORDS ? 0x100 : 0) | DECSIM_DIGITS)

/* The registers' offsets */
#define DECSIM_INFO     0x00 /* 31:16 emax, 8 numbers are DPD words, 7:0 digits */
#define DECSIM_CONTROL  0x04
#define DECSIM_FUNCTION 0x08 /* a write starts a call */
#define DECSIM_STATUS   0x0c
#define DECSIM_CYCLES   0x10
#define DECSIM_MODE     0x14 /* 4:3 the angle unit, 2:0 the rounding, where they are dynamic */
#define DECSIM_SELECT   0x18 /* what DECSIM_Y and DECSIM_RESULT show; a call makes it 0 */
#define DECSIM_CHECK    0x1c
#define DECSIM_X        0x20
#define DECSIM_Y        0x40
#define DECSIM_RESULT   0x60

/* CONTROL */
#define DECSIM_INTERRUPT_ENABLE 0x1
#define DECSIM_ABORT            0x2
#define DECSIM_CLEAR            0x4 /* the state and the modes */

/* SELECT. Operands, results and words of state count from 0. */
#define DECSIM_SELECT_OPERAND(k) ((uint32_t)(k) - 1u)
#define DECSIM_SELECT_RESULT(k)  ((uint32_t)(k) << 8)
#define DECSIM_SELECT_STATE(k)   (0x800000u | (uint32_t)(k) << 16)

/* STATUS. Writing DECSIM_DONE clears that bit, and with it the interrupt. */
#define DECSIM_BUSY    0x1
#define DECSIM_DONE    0x2
#define DECSIM_ABORTED 0x4
@flags@
#define DECSIM_FAULT 0x70000 /* not 0 if the microcode faulted */

/* CHECK */
#define DECSIM_ARMED 0x1u /* as it was written, until a reset clears it */
#define DECSIM_KNOWN 0x2u /* armed, and the core has the function in FUNCTION */

/* FUNCTION. A function has the same code in every core. Any state and modes follow. */
@functions@

/* The most clocks that a call can take: for each function that has a bound, and for all if all have. */
@bounds@

/* What the functions below return if they start no call. */
#define DECSIM_NOT_A_NUMBER (-1)
#define DECSIM_TOO_LONG     (-2) /* more than DECSIM_DIGITS significant digits */
#define DECSIM_OTHER_CORE   (-3) /* INFO is not that of the core for which this file was written */
#define DECSIM_WRONG_COUNT  (-4) /* the function has more operands, or other results */
#define DECSIM_OUT_OF_RANGE (-5) /* this core has no such mode, word of state or IEEE number */
#define DECSIM_IN_A_CALL    (-6) /* it cannot be done while the core is busy */

/* And if a call gives nothing that can be trusted. */
#define DECSIM_TIMEOUT          (-7)  /* it passed decsim_limit, or the core is dead */
#define DECSIM_UNKNOWN_FUNCTION (-8)
#define DECSIM_INTERRUPTED      (-9)  /* the core was reset, or something else aborted the call */
#define DECSIM_FAULTED          (-10) /* the microcode faulted; STATUS says how */

/* 16 times a function's operands, plus its results. One that the core lacks counts as f(x). */
DECSIM_INLINE unsigned decsim_counts(uint32_t code)
{
    switch (code) {
    @counts@
    default: return 0x11;
    }
}

/* The clocks after which a call is given up: its function's bound, or DECSIM_MAX_CYCLES if less. */
DECSIM_INLINE uint32_t decsim_limit(uint32_t code)
{
    uint32_t bound = DECSIM_MAX_CYCLES;

    switch (code) {
    @limits@
    default: break;
    }
    return bound < DECSIM_MAX_CYCLES ? bound : DECSIM_MAX_CYCLES;
}

@numbers@

static inline void decsim_abort(uintptr_t base)
{
    DECSIM_WRITE(base, DECSIM_CONTROL, DECSIM_READ(base, DECSIM_CONTROL) | DECSIM_ABORT);
}

/* Before a call's operands: see that the core is ours, and arm it. Returns 0, or an error. */
DECSIM_INLINE int decsim_arm(uintptr_t base)
{
    if (DECSIM_READ(base, DECSIM_INFO) != DECSIM_OWN_INFO) return DECSIM_OTHER_CORE;
    DECSIM_WRITE(base, DECSIM_CHECK, DECSIM_ARMED);
    return 0;
}

/* Wait for the call. Returns STATUS, or aborts the call and returns DECSIM_TIMEOUT.
 * A poll takes at least a clock, so counting them ends the wait even if CYCLES stands still. */
DECSIM_INLINE int32_t decsim_wait(uintptr_t base, uint32_t limit)
{
    uint32_t status, polls = limit + 64; /* the core may first normalise its operands */

    /* STATUS is read twice a turn, so that the end of a short call is seen without a whole turn. */
    while ((status = DECSIM_READ(base, DECSIM_STATUS)) & DECSIM_BUSY
           && (status = DECSIM_READ(base, DECSIM_STATUS)) & DECSIM_BUSY)
        if (DECSIM_READ(base, DECSIM_CYCLES) > limit || !--polls) {
            decsim_abort(base);
            return DECSIM_TIMEOUT;
        }
    return (int32_t)(status & 0x7fffffff);
}

/* Start a call whose operands are written, and wait for it. Returns STATUS, or an error. */
DECSIM_INLINE int32_t decsim_run(uintptr_t base, uint32_t code, uint32_t limit)
{
    int32_t status;

    DECSIM_WRITE(base, DECSIM_FUNCTION, code);
    status = decsim_wait(base, limit);
    if ((status & (DECSIM_FAULT | DECSIM_ABORTED | DECSIM_DONE)) != DECSIM_DONE)
        return status < 0 ? status : status & DECSIM_FAULT ? DECSIM_FAULTED : DECSIM_INTERRUPTED;
    if (limit == DECSIM_MAX_CYCLES && DECSIM_READ(base, DECSIM_CYCLES) > limit)
        return DECSIM_TIMEOUT; /* it passed the limit between two polls */
    return status;
}

/* After a call's results are read: clear the interrupt. Returns `status`, or an error if the core
 * was reset since decsim_arm, or lacks the function. */
DECSIM_INLINE int32_t decsim_conclude(uintptr_t base, int32_t status)
{
    uint32_t check = DECSIM_READ(base, DECSIM_CHECK);

    DECSIM_WRITE(base, DECSIM_STATUS, DECSIM_DONE);
    if (check == (DECSIM_ARMED | DECSIM_KNOWN) || status < 0) return status;
    return check == DECSIM_ARMED ? DECSIM_UNKNOWN_FUNCTION : DECSIM_INTERRUPTED;
}

/* The rest of a packed call, once its operands are written. Returns STATUS, or an error. */
DECSIM_INLINE int32_t decsim_run_packed(uintptr_t base, uint32_t code, unsigned count,
                                        decsim_number *const results[])
{
    int32_t status = decsim_run(base, code, decsim_limit(code));
    int32_t flags = DECSIM_NO_RESULT & ~(DECSIM_ABORTED | DECSIM_FAULT); /* those are errors here */
    unsigned k, given = status < 0 || status & flags ? 0 : count;

    if (given > 1 && !decsim_has_more_results(base, (uint32_t)status)) given = 1;
    for (k = 0; k < given; k++) {
        if (k) DECSIM_WRITE(base, DECSIM_SELECT, DECSIM_SELECT_RESULT(k));
        if (decsim_read_number(base, results[k])) status = DECSIM_TOO_LONG;
    }
    if (given > 1) DECSIM_WRITE(base, DECSIM_SELECT, 0);
    status = decsim_conclude(base, status);
    for (k = status < 0 ? 0 : given; k < count; k++) decsim_set_missing(results[k]);
    return status;
}

/* A whole call in packed numbers. Returns STATUS, or a negative error. */
DECSIM_INLINE int32_t decsim_call_packed(uintptr_t base, uint32_t code,
                                         unsigned operand_count, const decsim_number operands[],
                                         unsigned result_count, decsim_number *const results[])
{
    unsigned k, counts = decsim_counts(code);
    int error = operand_count == counts >> 4 && result_count == (counts & 15)
        ? decsim_arm(base) : DECSIM_WRONG_COUNT;

    if (error) {
        for (k = 0; k < result_count; k++) decsim_set_missing(results[k]);
        return error;
    }
    if (operand_count > 0) decsim_write_number(base, DECSIM_X, operands[0]);
    if (operand_count > 1) decsim_write_number(base, DECSIM_Y, operands[1]);
    for (k = 2; k < operand_count; k++) {
        DECSIM_WRITE(base, DECSIM_SELECT, DECSIM_SELECT_OPERAND(k));
        decsim_write_number(base, DECSIM_Y, operands[k]);
    }
    return decsim_run_packed(base, code, result_count, results);
}

/* The same for each function of this core, with its own operands and then its results. */
@calls@

/* The rest of decsim_start and decsim_call_with, once the operands are written. */
static inline int decsim_launch(uintptr_t base, uint32_t code)
{
    uint32_t check;

    DECSIM_WRITE(base, DECSIM_FUNCTION, code);
    check = DECSIM_READ(base, DECSIM_CHECK);
    if (check & DECSIM_ARMED && (check & DECSIM_KNOWN || !DECSIM_DPD_WORDS)) return 0;
    decsim_abort(base);
    DECSIM_WRITE(base, DECSIM_STATUS, DECSIM_DONE);
    return check & DECSIM_ARMED ? DECSIM_UNKNOWN_FUNCTION : DECSIM_INTERRUPTED;
}

/* Start a call of two operands at most; those that it lacks are NULL. Returns 0, or an error. */
static inline int decsim_start(uintptr_t base, uint32_t code, const char *x, const char *y)
{
    int error = decsim_arm(base);

    if (error) return error;
    if (decsim_counts(code) >> 4 > (!x ? 0u : DECSIM_DPD_WORDS && !y ? 1u : 2u))
        return DECSIM_WRONG_COUNT;
    if (x && (error = decsim_put(base, DECSIM_X, x))) return error;
    if (y && (error = decsim_put(base, DECSIM_Y, y))) return error;
    if (!y && !DECSIM_DPD_WORDS)
        DECSIM_WRITE(base, DECSIM_Y + 4, 0xffffffff); /* invalid, should the function need y */
    return decsim_launch(base, code);
}

/* Wait for the call, or abort it after decsim_limit, and clear the interrupt. Returns STATUS.
 * `result` is empty if that has a bit of DECSIM_NO_RESULT, or lacks DECSIM_DONE. */
static inline int32_t decsim_finish(uintptr_t base, char *result)
{
    int32_t status = decsim_wait(base, decsim_limit(DECSIM_READ(base, DECSIM_FUNCTION)));

    *result = '\0';
    if (status == DECSIM_TIMEOUT) status = DECSIM_ABORTED;
    if (status & DECSIM_DONE && !(status & DECSIM_NO_RESULT)) {
        decsim_get(base, result);
        if (!(DECSIM_READ(base, DECSIM_STATUS) & DECSIM_DONE)) status = 0, *result = '\0'; /* reset */
    }
    DECSIM_WRITE(base, DECSIM_STATUS, DECSIM_DONE);
    return status;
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

/* A whole call with any number of operands and results. Returns STATUS, or a negative error. */
static inline int32_t decsim_call_with(uintptr_t base, uint32_t code,
                                       unsigned operand_count, const char *const operands[],
                                       unsigned result_count, char results[][DECSIM_TEXT_SIZE])
{
    char first[DECSIM_TEXT_SIZE];
    int32_t status = 0;
    unsigned k;

    for (k = 0; k < result_count; k++) results[k][0] = '\0';
    if (decsim_arm(base)) return DECSIM_OTHER_CORE;
    if (operand_count != decsim_counts(code) >> 4 || result_count != (decsim_counts(code) & 15))
        return DECSIM_WRONG_COUNT;
    for (k = 0; k < operand_count && !status; k++) {
        if (k > 1) DECSIM_WRITE(base, DECSIM_SELECT, DECSIM_SELECT_OPERAND(k));
        status = decsim_put(base, k ? DECSIM_Y : DECSIM_X, operands[k]);
    }
    if (!status && !(status = decsim_launch(base, code))) {
        status = decsim_finish(base, result_count ? results[0] : first);
        if (result_count > 1 && results[0][0] && decsim_has_more_results(base, (uint32_t)status))
            for (k = 1; k < result_count; k++) {
                DECSIM_WRITE(base, DECSIM_SELECT, DECSIM_SELECT_RESULT(k));
                decsim_get(base, results[k]);
            }
        if (status & DECSIM_DONE && !(DECSIM_READ(base, DECSIM_CHECK) & DECSIM_ARMED))
            for (status = DECSIM_INTERRUPTED, k = 0; k < result_count; k++) results[k][0] = '\0';
    }
    DECSIM_WRITE(base, DECSIM_SELECT, 0);
    return status;
}

/* Read a word of state, such as DECSIM_STATE_OF_STACK + 1. Returns 0, or an error. */
static inline int decsim_get_state(uintptr_t base, int word, char *text)
{
    *text = '\0';
    if (word < 0 || word >= DECSIM_STATE_WORDS) return DECSIM_OUT_OF_RANGE;
    if (DECSIM_READ(base, DECSIM_STATUS) & DECSIM_BUSY) return DECSIM_IN_A_CALL;
    DECSIM_WRITE(base, DECSIM_SELECT, DECSIM_SELECT_STATE(word));
    decsim_get(base, text);
    DECSIM_WRITE(base, DECSIM_SELECT, 0);
    return 0;
}

/* Set the modes, such as DECSIM_ROUNDING_FLOOR and DECSIM_ANGLE_DEG; -1 leaves one as it is.
 * Returns 0, or an error. */
static inline int decsim_set_mode(uintptr_t base, int rounding, int angle)
{
    uint32_t mode = DECSIM_READ(base, DECSIM_MODE);

    if (rounding < -1 || rounding >= DECSIM_ROUNDINGS || angle < -1 || angle >= DECSIM_ANGLES)
        return DECSIM_OUT_OF_RANGE;
    if (DECSIM_READ(base, DECSIM_STATUS) & DECSIM_BUSY) return DECSIM_IN_A_CALL;
    if (rounding >= 0) mode = (mode & 0x18) | (uint32_t)rounding;
    if (angle >= 0) mode = (mode & 0x07) | (uint32_t)angle << 3;
    DECSIM_WRITE(base, DECSIM_MODE, mode);
    return 0;
}

/* Begin a new session: the state becomes 0, and the modes half-even and radians. */
static inline void decsim_clear(uintptr_t base)
{
    DECSIM_WRITE(base, DECSIM_CONTROL, DECSIM_READ(base, DECSIM_CONTROL) | DECSIM_CLEAR);
}

#endif
