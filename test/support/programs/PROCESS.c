#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static void announce(const char *name, pid_t pid) {
  FILE *out = fopen(name, "w");
  fprintf(out, "%d\n", pid);
  fclose(out);
}

static pid_t waiting_child(void) {
  pid_t child = fork();
  if (child != 0) return child;
  alarm(120);
  for (;;) pause();
}

/* Leaves two children behind, and then returns (R), crashes (C), exits (E) or waits for ever. */
int SPAWN(const char *ending) {
  announce("forked.pid", waiting_child());
  if (system("sleep 120 & echo $! > shell.pid") != 0) return 1;
  if (*ending == 'R') return 0;
  if (*ending == 'C') raise(SIGSEGV);
  if (*ending == 'E') exit(0);
  for (;;) pause();
}
