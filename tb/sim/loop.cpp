// The compiled transport's main program. loop.py fills in the names that begin with a dollar.
// Arguments: the file of buffers, the picoseconds in a tick, and the wave file.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "Vtop.h"
#if VM_TRACE_FST
#include "verilated_fst_c.h"
using Waves = VerilatedFstC;
#elif VM_TRACE
#include "verilated_vcd_c.h"
using Waves = VerilatedVcdC;
#endif

double sc_time_stamp() { return 0; }

int main(int argc, char** argv) {
  int requests, answers;
  if (argc < 4 || sscanf(getenv("FRONTPORCH_PIPES"), "%d %d", &requests, &answers) != 2) return 3;
  void* memory = mmap(nullptr, ${buffers}ull * $size, PROT_READ | PROT_WRITE, MAP_SHARED,
                      open(argv[1], O_RDWR), 0);
  if (memory == MAP_FAILED) return perror(argv[1]), 3;
  const uint64_t tick_ps = strtoull(argv[2], nullptr, 10);

  VerilatedContext context;
  context.threads(1);
  context.commandArgs(1, argv);
  context.traceEverOn(VM_TRACE);
  Vtop top{&context};
#if VM_TRACE
  Waves waves;
  top.trace(&waves, 99);
  waves.open(argv[3]);
#endif
  auto settle = [&] {
    top.eval();
#if VM_TRACE
    waves.dump(context.time());
#endif
  };
  settle();  // With every input low, so that one which starts high has a rising edge.
  context.timeInc(1000);  // The first row begins at 1 ns, as it does in the harness.

  uint32_t request[2];  // The buffer, and its number of cycles.
  while (read(requests, request, sizeof request) == sizeof request) {
    char* buffer = (char*)memory + (size_t)request[0] * $size;
    $columns
    for (size_t row = 0, cycles = request[1]; row < cycles; ++row) {
      $cycle
    }
    fflush(nullptr);  // What the design printed in this block comes before the answer.
    if (context.gotFinish() || write(answers, ".", 1) != 1) break;
  }
  top.final();
#if VM_TRACE
  waves.close();
#endif
}
