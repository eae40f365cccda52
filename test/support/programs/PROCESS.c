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

/* Sleeps until the file "gate" exists, and counts the sleeps that were cut short. */
int DOZE(int32_t *interrupted) {
  const struct timespec nap = {0, 20000000};
  announce("dozing.pid", getpid());
  while (access("gate", F_OK) != 0) *interrupted += nanosleep(&nap, NULL) != 0;
  return 0;
}

/* The signals that end a forked child and a command, when each is sent SIGTERM. */
int ENDKIDS(int32_t *forked, int32_t *command) {
  int status;
  pid_t child = waiting_child();
  kill(child, SIGTERM);
  waitpid(child, &status, 0);
  *forked = WTERMSIG(status);
  *command = WEXITSTATUS(system("sh -c 'kill -TERM $$'; exit $(($? - 128))"));
  return 0;
}

/* Keeps that many more megabytes. */
int HOARD(const int32_t *megabytes, int32_t *pid) {
  static char *volatile kept;
  size_t size = (size_t)*megabytes << 20;
  kept = malloc(size + 1);
  memset(kept, 1, size);
  *pid = getpid();
  return 0;
}
