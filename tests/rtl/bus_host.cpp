// A processor's side of the bus, around the wrapper in Verilator. It obeys a command a line, and
// answers each with a line. Codes, offsets and words are hexadecimal. See bus_host.py.
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

#include "Vdecsim_wishbone.h"

static Vdecsim_wishbone *bus;
static long clocks, reset_at = -1;
static bool stuck[32];  // registers that read as `stuck_at`, as those of a broken core would
static uint32_t stuck_at[32];

static void tick()
{
    bus->rst_i = clocks++ == reset_at;
    bus->clk_i = 1, bus->eval(), bus->clk_i = 0, bus->eval();
}

extern "C" uint32_t transfer(uint32_t offset, int write, uint32_t value)
{
    bus->adr_i = offset >> 2, bus->we_i = write, bus->dat_i = value, bus->sel_i = 15;
    bus->cyc_i = bus->stb_i = 1;
    do tick(); while (!bus->ack_o);
    value = bus->dat_o, bus->cyc_i = bus->stb_i = 0;
    tick();
    return stuck[offset >> 2] ? stuck_at[offset >> 2] : value;
}

#define DECSIM_READ(base, offset) transfer((base) + (offset), 0, 0)
#define DECSIM_WRITE(base, offset, value) transfer((base) + (offset), 1, value)
#include "decsim.h"

extern "C" int32_t released_call(uint32_t code, const char *x, const char *y, char *result);

// A number is spelled as its 32-bit words in the order of their addresses, with dots between.
union Number {
    decsim_number packed;
    uint32_t words[sizeof(decsim_number) / 4];
};

static uint32_t hex(const std::string &text) { return std::stoul(text, nullptr, 16); }

static decsim_number parse(const std::string &text)
{
    Number number;
    for (size_t k = 0; k < sizeof number / 4; k++) number.words[k] = hex(text.substr(9 * k, 8));
    return number.packed;
}

static void print(decsim_number packed)
{
    Number number = {packed};
    for (size_t k = 0; k < sizeof number / 4; k++) printf("%c%08x", k ? '.' : ' ', number.words[k]);
}

static void obey(const std::string &command, const std::vector<std::string> &args)
{
    char texts[7][DECSIM_TEXT_SIZE];
    const char *given[7] = {};
    decsim_number operands[7] = {}, numbers[7] = {}, *results[7];
    unsigned count = args.size() - 1;
    for (unsigned k = 0; k < 7; k++) results[k] = numbers + k;
    for (unsigned k = 1; k < args.size(); k++) given[k - 1] = args[k].c_str();

    if (command == "packed") {
        unsigned taken = decsim_counts(hex(args[0])) & 15;
        for (unsigned k = 0; k < count; k++) operands[k] = parse(given[k]);
        printf("%d", decsim_call_packed(0, hex(args[0]), count, operands, taken, results));
        for (unsigned k = 0; k < taken; k++) print(numbers[k]);
    } else if (command == "with") {
        unsigned taken = decsim_counts(hex(args[0])) & 15;
        printf("%d", decsim_call_with(0, hex(args[0]), count, given, taken, texts));
        for (unsigned k = 0; k < taken; k++) printf(" %s", texts[k]);
    } else if (command == "text" || command == "released") {
        auto call = command == "text" ? decsim_call(0, hex(args[0]), given[0], given[1], texts[0])
                                      : released_call(hex(args[0]), given[0], given[1], texts[0]);
        printf("%d %s", call, texts[0]);
    } else if (command == "fma") {
        printf("%d", NAMED_FMA(0, parse(args[0]), parse(args[1]), parse(args[2]), numbers));
        print(numbers[0]);
    }
    else if (command == "mode") decsim_set_mode(0, std::stoi(args[0]), -1);
    else if (command == "state") decsim_get_state(0, std::stoi(args[0]), texts[0]), printf("%s", texts[0]);
    else if (command == "read") printf("%u", transfer(hex(args[0]), 0, 0));
    else if (command == "write") transfer(hex(args[0]), 1, hex(args[1]));
    else if (command == "idle") for (int k = std::stoi(args[0]); k > 0; k--) tick();
    else if (command == "reset") reset_at = clocks + std::stoi(args[0]);
    else if (command == "stick") stuck[hex(args[0]) >> 2] = true, stuck_at[hex(args[0]) >> 2] = hex(args[1]);
    else if (command == "clocks") printf("%ld", clocks);
    else exit(1);
}

int main()
{
    bus = new Vdecsim_wishbone;
    bus->eval();
    reset_at = 0, tick(), tick();
    for (std::string line, command, word; std::getline(std::cin, line); printf("\n")) {
        std::istringstream words(line);
        std::vector<std::string> args;
        for (words >> command; words >> word;) args.push_back(word);
        obey(command, args);
    }
}
