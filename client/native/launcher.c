// dist/mochi-pkg and dist/mochi. Starting Node takes longer than most commands do, so this has a running daemon parse,
// do and render the command, and only relays bytes or starts the compiler. All else goes to the JavaScript command of
// the same name, and that is decided before anything is sent. What it knows of verbs comes from dist/launcher.txt (see
// rules.ts), and the frames are described in daemon/rpc/launcher-frames.ts.

#define _GNU_SOURCE
#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

extern char **environ;

enum { HEADER_BYTES = 5, BEAT_MS = 2000, MAX_SILENT_BEATS = 6 };

typedef struct {
  char *bytes;
  size_t length;
} Buffer;

/** What has come of a command so far. */
typedef struct {
  bool has_printed;
  int stdout_error;
  /** The fields of an `R` frame. */
  Buffer compiler_run;
} Progress;

static int daemon_socket = -1;
static volatile sig_atomic_t interrupted_by;

// Buffers and files

static void *resize(void *memory, size_t size) {
  memory = realloc(memory, size);
  if (!memory) {
    fputs("error: out of memory\n", stderr);
    exit(2);
  }
  return memory;
}

static void append(Buffer *buffer, const void *bytes, size_t length) {
  buffer->bytes = resize(buffer->bytes, buffer->length + length + 1);
  memcpy(buffer->bytes + buffer->length, bytes, length);
  buffer->bytes[buffer->length += length] = '\0';
}

static char *concat(const char *left, const char *right) {
  Buffer joined = {0};
  append(&joined, left, strlen(left));
  append(&joined, right, strlen(right));
  return joined.bytes;
}

static char *folder_of(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? strndup(path, (size_t)(slash - path)) : NULL;
}

static char *read_text(const char *path) {
  int file = open(path, O_RDONLY);
  if (file < 0) return NULL;
  Buffer text = {0};
  char chunk[4096];
  for (ssize_t count; (count = read(file, chunk, sizeof chunk)) > 0;) append(&text, chunk, (size_t)count);
  close(file);
  return text.bytes;
}

/** Gives 0, or the error. */
static int write_all(int file, const char *bytes, size_t length) {
  while (length > 0) {
    ssize_t count = write(file, bytes, length);
    if (count >= 0) {
      bytes += count;
      length -= (size_t)count;
    } else if (errno != EAGAIN && errno != EINTR) {
      return errno;
    } else if (errno == EINTR || poll(&(struct pollfd){.fd = file, .events = POLLOUT}, 1, -1) < 0) {
      // Ctrl-C must end a command whose reader has stopped reading.
      if (interrupted_by) exit(128 + interrupted_by);
    }
  }
  return 0;
}

// The JavaScript command

static char *own_path(void) {
#ifdef __APPLE__
  char path[PATH_MAX];
  uint32_t size = sizeof path;
  return _NSGetExecutablePath(path, &size) == 0 ? realpath(path, NULL) : NULL;
#else
  return realpath("/proc/self/exe", NULL);
#endif
}

/** Finds Node as the script's own first line would. */
_Noreturn static void run_javascript(const char *self, int argc, char **argv) {
  char **words = resize(NULL, (size_t)(argc + 2) * sizeof *words);
  words[0] = "node";
  words[1] = concat(self, ".js");
  memcpy(words + 2, argv + 1, (size_t)argc * sizeof *words);
  execvp(words[0], words);
  fprintf(stderr, "error: cannot start `node`: %s\nhint: put Node 20.19 or later on `PATH`\n", strerror(errno));
  exit(2);
}

// Which commands are forwarded

/** Steps through the values of the lines that begin with `key`, which is a newline, a word and a space. */
static char *next_rule(const char **rules, const char *key) {
  const char *line = strstr(*rules, key);
  if (!line) return NULL;
  *rules = line + strlen(key);
  return strndup(*rules, strcspn(*rules, "\n"));
}

static bool has_rule(const char *rules, const char *key, const char *word, size_t length) {
  for (const char *value; (value = next_rule(&rules, key));) {
    if (strlen(value) == length && strncmp(value, word, length) == 0) return true;
  }
  return false;
}

static bool is_forwarded(const char *rules, char **words) {
  const char *switched_off = getenv("MOCHI_NO_DAEMON");
  if (switched_off && *switched_off) return false;
  // Only the JavaScript command can tell a compiler that leads back to us.
  if (getenv("MOCHI_HAND_OFF")) return false;
  // A command with a personal token does its own work.
  const char *token = getenv("MOCHI_TOKEN");
  if (token && strstr(token, "mochi_")) return false;
  for (char **word = words; *word; word++) {
    if (has_rule(rules, "\nlocal ", *word, strcspn(*word, "="))) return false;
  }
  // Only global flags may come before the verb.
  for (; *words && **words == '-'; words++) {
    size_t length = strcspn(*words, "=");
    if (has_rule(rules, "\nswitch ", *words, strlen(*words))) continue;
    if (!has_rule(rules, "\noption ", *words, length)) return false;
    if (!(*words)[length] && !*++words) return false;
  }
  return *words && has_rule(rules, "\nverb ", *words, strlen(*words));
}

/** A socket opened now would take the number of one that is closed. */
static bool has_standard_streams(void) {
  return fcntl(0, F_GETFD) >= 0 && fcntl(1, F_GETFD) >= 0 && fcntl(2, F_GETFD) >= 0;
}

// Finding the daemon, as protocol/daemon/address.ts does

static char *mochi_home(void) {
  static const struct {
    const char *variable, *below;
  } choices[] = {{"MOCHI_HOME", ""}, {"XDG_CACHE_HOME", "/mochi"}, {"HOME", "/.cache/mochi"}};
  for (size_t index = 0; index < sizeof choices / sizeof *choices; index++) {
    const char *folder = getenv(choices[index].variable);
    // What a relative path means depends on `-C`.
    if (folder && *folder) return *folder == '/' ? concat(folder, choices[index].below) : NULL;
  }
  return NULL;
}

/** The string that follows `start` in the daemon's record, unless it has an escape in it. */
static char *recorded(const char *record, const char *start) {
  const char *value = strstr(record, start);
  if (!value) return NULL;
  value += strlen(start);
  size_t length = strcspn(value, "\"\\");
  return value[length] == '"' ? strndup(value, length) : NULL;
}

static bool is_same_folder(const char *left, const char *right) {
  struct stat one, other;
  return stat(left, &one) == 0 && stat(right, &other) == 0 && one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

static bool is_private_folder(const char *path) {
  struct stat folder;
  return lstat(path, &folder) == 0 && S_ISDIR(folder.st_mode) && folder.st_uid == getuid() && !(folder.st_mode & 077);
}

static bool is_own_peer(int socket) {
#ifdef __linux__
  struct ucred peer;
  socklen_t size = sizeof peer;
  return getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 && peer.uid == getuid();
#else
  uid_t user;
  gid_t group;
  return getpeereid(socket, &user, &group) == 0 && user == getuid();
#endif
}

static bool connect_to_daemon(const char *rules) {
  const char *home = mochi_home(), *build = next_rule(&rules, "\nbuild ");
  const char *record = home && build ? read_text(concat(concat(home, "/daemon/"), concat(build, ".json"))) : NULL;
  if (!record) return false;
  const char *served = recorded(record, "\"home\":\""), *path = recorded(record, "\"launcherSocket\":\"");
  const char *folder = path ? folder_of(path) : NULL;
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  if (!served || !folder || strlen(path) >= sizeof address.sun_path) return false;
  if (!is_same_folder(served, home) || !is_private_folder(folder)) return false;
  strcpy(address.sun_path, path);
  daemon_socket = socket(AF_UNIX, SOCK_STREAM, 0);
  return daemon_socket >= 0 && fcntl(daemon_socket, F_SETFD, FD_CLOEXEC) == 0 &&
         connect(daemon_socket, (struct sockaddr *)&address, sizeof address) == 0 && is_own_peer(daemon_socket);
}

// Sending

static Buffer new_frame(char kind) {
  Buffer frame = {0};
  append(&frame, (char[HEADER_BYTES]){kind}, HEADER_BYTES);
  return frame;
}

static void add_field(Buffer *frame, const char *text) {
  append(frame, text, strlen(text) + 1);
}

static void add_number(Buffer *frame, int number) {
  char digits[16];
  snprintf(digits, sizeof digits, "%d", number);
  add_field(frame, digits);
}

/** A failure shows at the next read. Signals wait, since their own frame must not land inside this one. */
static void send_frame(Buffer frame) {
  uint32_t length = htonl((uint32_t)(frame.length - HEADER_BYTES));
  memcpy(frame.bytes + 1, &length, sizeof length);
  sigset_t all, before;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &before);
  write_all(daemon_socket, frame.bytes, frame.length);
  sigprocmask(SIG_SETMASK, &before, NULL);
  free(frame.bytes);
}

/** -1 for what is no terminal. */
static int columns_of(int file) {
  struct winsize size;
  if (!isatty(file)) return -1;
  return ioctl(file, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

static void send_command(const char *rules, const char *folder, char **words) {
  mode_t mask = umask(0);
  umask(mask);
  Buffer frame = new_frame('C');
  int count = 0;
  while (words[count]) count++;
  add_field(&frame, folder);
  add_number(&frame, (int)mask);
  add_number(&frame, columns_of(STDOUT_FILENO));
  add_number(&frame, columns_of(STDERR_FILENO));
  add_number(&frame, count);
  for (; *words; words++) add_field(&frame, *words);
  for (const char *name; (name = next_rule(&rules, "\nvariable "));) {
    if (getenv(name)) add_field(&frame, concat(concat(name, "="), getenv(name)));
  }
  send_frame(frame);
}

static void send_whole_environment(void) {
  Buffer frame = new_frame('E');
  for (char **variable = environ; *variable; variable++) add_field(&frame, *variable);
  send_frame(frame);
}

/** The daemon cancels the work and cleans up. A second signal does not wait for that. */
static void relay_signal(int number) {
  if (interrupted_by) _exit(130);
  interrupted_by = number;
  int error = errno;
  const char frame[HEADER_BYTES] = {number == SIGINT ? 'I' : 'T'};
  if (write(daemon_socket, frame, sizeof frame) < 0) _exit(128 + number);
  errno = error;
}

// Receiving

/** Gives nothing, or why the daemon is lost. Silence is counted in beats, so that a laptop's sleep is not taken for it. */
static const char *receive(char *bytes, size_t length) {
  for (int silent_beats = 0; length > 0;) {
    int ready = poll(&(struct pollfd){.fd = daemon_socket, .events = POLLIN}, 1, BEAT_MS);
    if (ready == 0 && (interrupted_by || ++silent_beats == MAX_SILENT_BEATS)) return "the daemon does not answer";
    if (ready <= 0) continue;
    ssize_t count = read(daemon_socket, bytes, length);
    if (count <= 0) return "the daemon went away";
    bytes += count;
    length -= (size_t)count;
  }
  return NULL;
}

_Noreturn static void finish(int status, int stdout_error) {
  // A reader that has seen enough, as `head` does, is no failure.
  if (!stdout_error || stdout_error == EPIPE) exit(status);
  fprintf(stderr, "error[M057_IO_E002]: cannot write to stdout: %s\n%s\n",
          stdout_error == ENOSPC ? "the disk is full" : strerror(stdout_error),
          "hint: send the output somewhere else, and run the command again");
  exit(2);
}

/** Ends the process with the command. It returns why the daemon is lost, or nothing if it leaves the rest to us. */
static const char *relay(Progress *progress) {
  for (char *payload = NULL;;) {
    char header[HEADER_BYTES];
    uint32_t length;
    const char *loss = receive(header, sizeof header);
    if (loss) return loss;
    memcpy(&length, header + 1, sizeof length);
    length = ntohl(length);
    payload = resize(payload, (size_t)length + 1);
    if ((loss = receive(payload, length))) return loss;
    payload[length] = '\0';

    switch (header[0]) {
    case '1':
      progress->has_printed = true;
      if (!progress->stdout_error) progress->stdout_error = write_all(STDOUT_FILENO, payload, length);
      break;
    case '2':
      write_all(STDERR_FILENO, payload, length);
      break;
    case 'E':
      send_whole_environment();
      break;
    case 'R':
      progress->compiler_run = (Buffer){payload, length};
      return NULL;
    case 'J':
      return NULL;
    case 'X':
      finish(atoi(payload), progress->stdout_error);
    }
  }
}

// Running the compiler, as client/compiler/run-compiler.ts does

static pid_t compiler;

static void signal_compiler(int number) {
  int error = errno;
  if (compiler > 0) kill(compiler, number);
  errno = error;
}

static bool open_pipe(int ends[2]) {
  return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 && fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
}

/** Gives 0 if it cannot be started. */
static pid_t start(char **words, const int streams[3]) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int number = 0; number < 3; number++) {
    if (streams[number] != number) posix_spawn_file_actions_adddup2(&actions, streams[number], number);
  }
  pid_t child;
  signal(SIGPIPE, SIG_DFL);
  int error = posix_spawnp(&child, words[0], &actions, NULL, words, environ);
  signal(SIGPIPE, SIG_IGN);
  return error ? 0 : child;
}

/** Gives where to write from now on. Without Node, that is the stream itself, with the linked file's places. */
static int start_mapper(const char *self, char *mapping, int stream) {
  char *script = concat(folder_of(self), "/map-places.js");
  char *words[] = {"node", script, stream == STDOUT_FILENO ? "stdout" : "stderr", mapping, NULL};
  int ends[2];
  if (!open_pipe(ends)) return stream;
  pid_t mapper = start(words, (int[]){ends[0], stream, STDERR_FILENO});
  close(ends[0]);
  return mapper ? ends[1] : stream;
}

/** A program's own output passes as it is. An error goes to stderr, and a stack trace follows the output. */
static int relay_output(const char *self, char *mapping, int stdout_pipe, int stderr_pipe) {
  static const char trace[] = "call graph: __main";
  static char chunk[1 << 16];
  struct pollfd sources[] = {{.fd = -1}, {stdout_pipe, POLLIN, 0}, {stderr_pipe, POLLIN, 0}};
  int sinks[] = {-1, STDOUT_FILENO, STDERR_FILENO}, errors[3] = {0};
  while (sources[1].fd >= 0 || sources[2].fd >= 0) {
    if (poll(sources, 3, -1) < 0) continue;
    for (int stream = 1; stream < 3; stream++) {
      if (!sources[stream].revents) continue;
      ssize_t count = read(sources[stream].fd, chunk, sizeof chunk);
      bool is_report = count > 0 && (stream == STDERR_FILENO || memmem(chunk, (size_t)count, trace, strlen(trace)));
      if (is_report && sinks[stream] == stream) sinks[stream] = start_mapper(self, mapping, stream);
      if (count > 0 && !(errors[stream] = write_all(sinks[stream], chunk, (size_t)count))) continue;
      // Closing the pipe ends a program that prints without end, as `| head` should.
      close(sources[stream].fd);
      sources[stream].fd = -1;
      if (sinks[stream] != stream) close(sinks[stream]);
    }
  }
  return errors[STDOUT_FILENO];
}

/** Returns only if the compiler cannot be started, which the JavaScript command then explains. */
static void run_compiler(const char *self, Buffer frame, const char *started_in) {
  char **fields = resize(NULL, (frame.length + 1) * sizeof *fields), **next = fields;
  for (char *field = frame.bytes; field < frame.bytes + frame.length; field += strlen(field) + 1) *next++ = field;
  *next = NULL;
  char *folder = fields[0], *hand_off = fields[1], *mapping = fields[2];
  int out[2] = {-1, STDOUT_FILENO}, err[2] = {-1, STDERR_FILENO};
  if ((*mapping && !(open_pipe(out) && open_pipe(err))) || chdir(folder) != 0) return;

  close(daemon_socket);
  setenv("MOCHI_HAND_OFF", hand_off, true);
  compiler = start(fields + 3, (int[]){STDIN_FILENO, out[1], err[1]});
  unsetenv("MOCHI_HAND_OFF");
  if (!compiler) {
    if (chdir(started_in) == 0) return;
    exit(2);
  }
  static const int passed_on[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
  struct sigaction passing = {.sa_handler = signal_compiler, .sa_flags = SA_RESTART};
  for (size_t index = 0; index < sizeof passed_on / sizeof *passed_on; index++) {
    sigaction(passed_on[index], &passing, NULL);
  }
  if (interrupted_by) signal_compiler(interrupted_by);

  int stdout_error = 0, status = 0;
  if (*mapping) {
    close(out[1]);
    close(err[1]);
    stdout_error = relay_output(self, mapping, out[0], err[0]);
  }
  waitpid(compiler, &status, 0);
  compiler = 0;
  // The mappers have the last of its output.
  while (wait(NULL) > 0) continue;
  finish(WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status), stdout_error);
}

static bool is_quiet(char **words) {
  for (; *words; words++) {
    if (strcmp(*words, "--quiet") == 0 || strcmp(*words, "-q") == 0) return true;
  }
  return false;
}

/** Returns only if the JavaScript command is to run after all. */
static void forward(const char *self, const char *rules, const char *folder, char **words) {
  signal(SIGPIPE, SIG_IGN);
  send_command(rules, folder, words);
  struct sigaction relaying = {.sa_handler = relay_signal};
  sigaction(SIGINT, &relaying, NULL);
  sigaction(SIGTERM, &relaying, NULL);

  Progress progress = {0};
  const char *loss = relay(&progress);
  if (interrupted_by) exit(128 + interrupted_by);
  if (progress.compiler_run.bytes) run_compiler(self, progress.compiler_run, folder);
  if (!loss) return;
  if (progress.has_printed) {
    fprintf(stderr, "error[M057_DAEMON_E003]: %s\nhint: run the command again\n", loss);
    exit(2);
  }
  // Files are replaced whole, so the command either left no trace or finds its work done.
  if (!is_quiet(words)) fprintf(stderr, "%s; carrying on without it\n", loss);
  setenv("MOCHI_NO_DAEMON", "1", true);
}

int main(int argc, char **argv) {
  const char *self = argc > 0 ? own_path() : NULL;
  if (!self) {
    fputs("error: the launcher cannot find its own file\nhint: run `mochi-pkg.js`, which lies beside it\n", stderr);
    return 2;
  }
  char **words = argv + 1;
  bool is_mochi = strcmp(strrchr(self, '/'), "/mochi") == 0;
  // Any word but a file is for the compiler alone.
  bool is_mochi_run = is_mochi && (argc == 2 || (argc == 3 && *argv[2] != '-')) && strcmp(*words, "run") == 0;
  if (is_mochi && !is_mochi_run) words = *words && strcmp(*words, "pkg") == 0 ? words + 1 : NULL;

  const char *rules = words && has_standard_streams() ? read_text(concat(folder_of(self), "/launcher.txt")) : NULL;
  const char *folder = rules && is_forwarded(rules, words) ? getcwd(NULL, 0) : NULL;
  // The daemon tells `mochi run` from `mochi pkg run` by the command's name before it.
  if (is_mochi_run) *--words = "mochi";
  if (folder && connect_to_daemon(rules)) forward(self, rules, folder, words);
  run_javascript(self, argc, argv);
}
