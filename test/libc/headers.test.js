// The stand-in headers and the predefined macros, against those of GCC and glibc.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { systemHost } from "../../src/api/files/host.js";
import { predefinedMacros } from "../../src/frontends/c/preprocessor/predefined.js";
import { folderWith } from "../support/cli.js";
import { gcc, hasGcc, preprocessed } from "../support/preprocessing.js";
import { isFullRun } from "../support/scale.js";

const FOLDER = join(systemHost.libraryFolder(), "include");
const HEADERS = readdirSync(FOLDER, { recursive: true }).filter((name) =>
  /^(?!cpds|tgmath).*\.h$/.test(name),
);
const including = (headers) => headers.map((name) => `#include <${name}>\n`).join("");
const words = (text) => text.trim().split(/\s+/);

/** Later releases add macros and raise limits, so only these are compared with them. */
const STABLE = words("errno.h stdint.h stdio.h stdlib.h pthread.h semaphore.h threads.h stdatomic.h");
const isSameRelease =
  hasGcc && /__GLIBC_MINOR__ 36\n/.test(gcc(["-E", "-dM"], including(["features.h"])).stdout);

/** Kernel interfaces, other floating types and locales, which cpds has nothing to say about. */
const LEFT_OUT = new RegExp(
  `^(${words(`(ADJ|MOD|STA|STATX|REG|FP_XSTATE|TTYDEF|_PATH)_.* NGREG sig(context_struct|ev_notify_.*)
    TC[GS]ETS.?2 TIOC.ISO7816 SCM_SRCRT .*FILTER_SIZE
    si_(addr_lsb|arch|call_addr|lower|pkey|syscall|upper) .*[fF](32|64|128)[xX]? SNAN.? .*_l FE_(DFL_MODE|NOMASK_ENV)
    is(canonical|eqsig|signaling|subnormal|zero)`).join("|")})$`,
);
/** glibc asks the running system for these. */
const VARYING = /^(SIGRT(MIN|MAX)|(MIN)?SIGSTKSZ|PTHREAD_STACK_MIN)$/;

const TYPES =
  words(`size_t ssize_t off_t time_t clock_t pid_t mode_t dev_t ino_t nlink_t blkcnt_t wchar_t max_align_t
  int_fast16_t uint_fast64_t intmax_t pthread_t pthread_attr_t pthread_mutex_t pthread_mutexattr_t pthread_cond_t
  pthread_condattr_t pthread_rwlock_t pthread_rwlockattr_t pthread_barrier_t pthread_barrierattr_t pthread_key_t
  pthread_once_t pthread_spinlock_t sem_t thrd_t mtx_t cnd_t tss_t once_flag atomic_flag atomic_llong memory_order
  cpu_set_t fd_set sigset_t siginfo_t stack_t jmp_buf FILE fpos_t mbstate_t lldiv_t fenv_t float_t rlim_t`);
const FIELDS =
  words(`timespec.tv_nsec timeval.tv_usec tm.tm_zone itimerspec.it_value sched_param.sched_priority
  sigaction.sa_flags sigevent.sigev_notify_attributes stat.st_ino stat.st_mode stat.st_size stat.st_ctim flock.l_pid
  rusage.ru_nivcsw rlimit.rlim_max dirent.d_name pollfd.revents timeb.dstflag option.val lconv.int_n_sign_posn
  msghdr.msg_flags sockaddr_storage.ss_family sockaddr_in.sin_addr sockaddr_in6.sin6_scope_id addrinfo.ai_next
  sysinfo.mem_unit utsname.machine epoll_event.data drand48_data`);
const EXPRESSIONS =
  words(`PTHREAD_MUTEX_RECURSIVE PTHREAD_MUTEX_ERRORCHECK PTHREAD_MUTEX_DEFAULT PTHREAD_PRIO_PROTECT
  PTHREAD_MUTEX_ROBUST thrd_timedout thrd_error mtx_recursive mtx_timed memory_order_release UINT64_C(1) UINT32_C(1)
  offsetof(siginfo_t,si_status) offsetof(siginfo_t,si_addr) WIFSIGNALED(9) WIFSIGNALED(127) WEXITSTATUS(0x1234)
  S_ISDIR(040755) CMSG_SPACE(5) CPU_ALLOC_SIZE(65) roundup(9,4) _IOR(1,2,int) LOG_UPTO(3) IN_CLASSB(0x90000000)`);
const INITIALISERS = words(`mutex:MUTEX_INITIALIZER mutex:RECURSIVE_MUTEX_INITIALIZER_NP cond:COND_INITIALIZER
  mutex:ERRORCHECK_MUTEX_INITIALIZER_NP rwlock:RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP`);

/** GCC's flags for the system's headers and for ours. glibc's serve both data models, but for one empty file. */
async function flagsFor(dataModel) {
  const folder = folderWith({ "predefined.h": predefinedMacros({ dataModel, isCharSigned: true }) });
  mkdirSync(join(folder, "gnu"));
  writeFileSync(join(folder, "gnu", "stubs-32.h"), "");
  const path = [...(await systemHost.compiler()).includePath, folder].flatMap((each) => ["-isystem", each]);
  const machine = dataModel === "ilp32" ? "-m32" : "-m64";
  return {
    system: [machine, ...path],
    ours: [machine, "-nostdinc", "-undef", "-include", join(folder, "predefined.h"), "-isystem", FOLDER],
  };
}

function run(flags, text) {
  const { stdout, stderr } = gcc(flags, text);
  expect(stderr).toBe("");
  return stdout;
}
const macrosOf = (flags, text) => run(["-E", "-dM", ...flags], text).match(/(?<=^#define )\w+/gm);
const isPublic = (name) => /^([A-Za-z]|_(SC|PC|CS|POSIX|XOPEN)_)/.test(name);

/** The bytes of each object in a file of assembly. */
function objectsOf(assembly) {
  const sizes = { byte: 1, value: 2, long: 4, quad: 8 };
  const objects = {};
  for (const [, name, data] of assembly.matchAll(
    /^probe_(\w+):\n((?:\t\.(?:zero|byte|value|long|quad|string).*\n)+)/gm,
  ))
    objects[name] = data.replace(/\t\.(\w+)\t(.*)\n/g, (_, unit, value) => {
      if (unit === "string")
        return Buffer.from(`${JSON.parse(value.replace(/\\0(\d\d)/g, "\\u00$1"))}\0`).toString("hex");
      if (unit === "zero") return "00".repeat(value);
      const digits = BigInt.asUintN(8 * sizes[unit], BigInt(value))
        .toString(16)
        .padStart(2 * sizes[unit], "0");
      return Buffer.from(digits, "hex").reverse().toString("hex");
    });
  return objects;
}

describe.skipIf(!hasGcc).each(["ilp32", "lp64"])("%s", (dataModel) => {
  test.skipIf(!isSameRelease)(
    "the headers define the same macros",
    async () => {
      const { system, ours } = await flagsFor(dataModel);
      for (const headers of isFullRun ? HEADERS.map((name) => [name]) : [HEADERS])
        for (const features of [[], ["-D_GNU_SOURCE"]]) {
          const [theirs, own] = [system, ours].map(
            (flags) => new Set(macrosOf([...flags, ...features], including(headers)).filter(isPublic)),
          );
          const missing = [...theirs].filter((name) => !own.has(name) && !LEFT_OUT.test(name));
          const extra = [...own].filter((name) => !theirs.has(name) && !/^SEEK_/.test(name));
          expect({ missing, extra }, `${headers} ${features}`).toEqual({ missing: [], extra: [] });
        }
    },
    120_000,
  );

  test("constants, layouts and initialisers are the same", async () => {
    const { system, ours } = await flagsFor(dataModel);
    const start = `#define _GNU_SOURCE\n${including(HEADERS)}`;
    const listed = isSameRelease ? start : including(STABLE);
    const names = macrosOf(ours, listed).filter((name) =>
      isPublic(name) ? !VARYING.test(name) : isSameRelease && /^__[A-Z].*__$/.test(name),
    );
    const usable = names.filter((name) => !/^__has|_Pragma/.test(name));
    const { text } = await preprocessed(`${start}${usable.map((name) => `next ${name}\n`).join("")}`, {
      dataModel,
    });
    const bodies = text.split(/ next\b/).slice(-usable.length);
    const constants = usable.filter((_, index) =>
      /^(?=.*\d)( (\d[\w.+-]*|[-+*<()~|]+))+$/.test(bodies[index]),
    );
    const probes = [
      ...[...constants, ...EXPRESSIONS].map((each) => [
        each,
        `${each}, sizeof((${each}) + 0), (${each}) * 0 - 1 < 0`,
      ]),
      ...TYPES.map((type) => [type, `sizeof(${type}), _Alignof(${type})`]),
      ...FIELDS.map((each) => {
        const [tag, field] = each.split(".");
        return [each, `sizeof(struct ${tag}), ${field ? `offsetof(struct ${tag}, ${field})` : 0}`];
      }),
    ].map(([name, values]) => `long double probe_${name.replace(/\W/g, "_")}[] = {${values}};\n`);
    const objects = INITIALISERS.map((each) =>
      each.replace(/(\w+):(\w+)/, "pthread_$1_t probe_$2 = PTHREAD_$2;\n"),
    );
    const [theirs, own] = [system, ours].map((flags) =>
      objectsOf(run(["-S", "-Wno-psabi", "-o", "-", ...flags], start + [...probes, ...objects].join(""))),
    );
    expect(Object.keys(own).length).toBeGreaterThan(isSameRelease ? 3000 : 400);
    expect(own).toEqual(theirs);
  }, 60_000);
});

test.skipIf(!isSameRelease)("functions have the types that glibc gives them", async () => {
  const { text } = await preprocessed(including(HEADERS), { dataModel: "lp64" });
  const topLevel = text.replace(/\{[^{}]*\}/g, "{}").replace(/\{[^{}]*(\{\}[^{}]*)*\}/g, "{}");
  const functions = topLevel.split(";").filter((each) => /^(?! typedef)[\w *]+\( [^{}]*$/.test(each));
  expect(functions.length).toBeGreaterThan(800);
  // Declaring them again is an error if the types differ. The parentheses keep macros away.
  const again = functions.map((each) => `${each.replace(/(\w+) \(/, "($1)(")};\n`).join("");
  run(["-fsyntax-only"], including(HEADERS) + again);
});
