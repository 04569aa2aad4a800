// The clock of driver.v under Verilator.

#include "Vdriver.h"

double sc_time_stamp() { return 0; }

int main() {
    Vdriver driver;
    for (driver.clk = 0; !Verilated::gotFinish(); driver.clk = !driver.clk) driver.eval();
    driver.final();
}
