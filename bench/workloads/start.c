/* Start-up code for every target. Output and exit go through semihosting. */
#include "bench.h"

enum { SYS_WRITE0 = 0x04, SYS_EXIT = 0x18, APPLICATION_EXIT = 0x20026 };

static void semihost(uint32_t operation, uintptr_t argument) {
#if defined(__riscv)
  register uint32_t a0 __asm__("a0") = operation;
  register uintptr_t a1 __asm__("a1") = argument;
  __asm__ volatile(".balign 16\n.option push\n.option norvc\n"
                   "slli x0, x0, 0x1f\nebreak\nsrai x0, x0, 7\n.option pop"
                   : "+r"(a0) : "r"(a1) : "memory");
#else
  register uint32_t r0 __asm__("r0") = operation;
  register uintptr_t r1 __asm__("r1") = argument;
#if __ARM_ARCH_PROFILE == 'M'
  __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
#elif defined(__thumb__)
  __asm__ volatile("svc 0xab" : "+r"(r0) : "r"(r1) : "memory", "lr");
#else
  __asm__ volatile("svc 0x123456" : "+r"(r0) : "r"(r1) : "memory", "lr");
#endif
#endif
}

#ifdef WITH_MMU
/* Maps the first 16 MiB onto itself with 4 KiB pages, so that every access needs the TLB. */
static uint32_t first_level[4096] __attribute__((aligned(16384)));
static uint32_t second_level[16][256] __attribute__((aligned(1024)));

static void enable_mmu(void) {
  for (uint32_t megabyte = 0; megabyte < 16; megabyte++) {
    first_level[megabyte] = (uint32_t)second_level[megabyte] | 0x11;
    for (uint32_t page = 0; page < 256; page++)
      second_level[megabyte][page] = megabyte << 20 | page << 12 | 0xff2;
  }
  uint32_t control;
  __asm__ volatile("mcr p15, 0, %0, c2, c0, 0" : : "r"(first_level) : "memory");
  __asm__ volatile("mcr p15, 0, %0, c3, c0, 0" : : "r"(1));
  __asm__ volatile("mrc p15, 0, %0, c1, c0, 0" : "=r"(control));
  __asm__ volatile("mcr p15, 0, %0, c1, c0, 0" : : "r"(control | 1) : "memory");
}
#endif

void begin(void) {
#ifdef WITH_MMU
  enable_mmu();
#endif
  uint32_t result = run();
  char text[10];
  for (int i = 0; i < 8; i++) text[i] = "0123456789abcdef"[result >> (28 - 4 * i) & 15];
  text[8] = '\n';
  text[9] = 0;
  semihost(SYS_WRITE0, (uintptr_t)text);
  semihost(SYS_EXIT, APPLICATION_EXIT);
  for (;;) {}
}

#if defined(__riscv)
__asm__(".section .start,\"ax\"\n.global _start\n_start: li sp, 0x80004000\nj begin\n.text");
#elif __ARM_ARCH_PROFILE == 'M'
void _start(void) { begin(); }
__attribute__((section(".start"), used)) static const uintptr_t vectors[] = {0x20020000, (uintptr_t)_start};
#elif defined(__thumb__)
__asm__(".section .start,\"ax\"\n.arm\n.global _start\n_start: mov sp, #0x800000\nblx begin\n.thumb\n.text");
#else
__asm__(".section .start,\"ax\"\n.global _start\n_start: mov sp, #0x800000\nb begin\n.text");
#endif
