// Preloaded, it gives a local disk some habits of a cluster's. Variables of the environment choose them.
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define NEXT(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

// MOCK_FLOCK is "interrupted", "local" to another machine, or the number of an error.
int flock(int descriptor, int operation) {
  static int calls;
  const char* habit = getenv("MOCK_FLOCK");
  if (habit && strcmp(habit, "local") == 0) return 0;
  const int error = !habit ? 0 : strcmp(habit, "interrupted") == 0 ? (calls++ < 3) * EINTR : atoi(habit);
  if (error == 0) return NEXT(flock)(descriptor, operation);
  errno = error;
  return -1;
}

// All ranks but the first run on other machines, and look up the directory MOCK_NAME in MOCK_PARENT. A failed look-up
// is remembered. With MOCK_DENIED there has been one already, which opening the parent forgets.
static int has_missed;
static int has_opened_parent;

static int is_remote(const char* path) {
  const char* rank = getenv("OMPI_COMM_WORLD_RANK");
  if (!rank || atoi(rank) == 0 || !getenv("MOCK_PARENT")) return 0;
  char watched[4096];
  const int length = snprintf(watched, sizeof watched, "%s/%s", getenv("MOCK_PARENT"), getenv("MOCK_NAME"));
  return strncmp(path, watched, length) == 0;
}

int stat(const char* path, struct stat* status) {
  if (!is_remote(path)) return NEXT(stat)(path, status);
  if (!has_missed && (!getenv("MOCK_DENIED") || has_opened_parent) && NEXT(stat)(path, status) == 0) return 0;
  has_missed = !getenv("MOCK_DENIED");
  errno = ENOENT;
  return -1;
}

DIR* opendir(const char* path) {
  if (getenv("MOCK_PARENT") && strcmp(path, getenv("MOCK_PARENT")) == 0) has_opened_parent = 1;
  return NEXT(opendir)(path);
}
