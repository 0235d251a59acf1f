"""Runs a command in a pseudo-terminal: terminal-host.py COLUMNS ROWS COMMAND...

What it prints goes to standard output. Standard input takes one JSON order a line: {"keys": text},
{"size": [columns, rows]} or {"signal": name}. Standard error gets one JSON object at the end.
"""
import fcntl, json, os, select, signal, struct, sys, termios

master, slave = os.openpty()


def resize(columns, rows):
    fcntl.ioctl(master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))


resize(int(sys.argv[1]), int(sys.argv[2]))
modes = termios.tcgetattr(slave)
child = os.fork()
if child == 0:
    os.close(master)
    os.setsid()
    fcntl.ioctl(slave, termios.TIOCSCTTY, 0)
    for descriptor in range(3):
        os.dup2(slave, descriptor)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execvp(sys.argv[3], sys.argv[3:])

pending, status = b"", None
while True:
    ready = select.select([master, 0], [], [], 0.02)[0]
    if master in ready:
        sys.stdout.buffer.write(os.read(master, 65536))
        sys.stdout.buffer.flush()
    elif status is not None:
        break
    if 0 in ready and status is None:
        chunk = os.read(0, 65536)
        if not chunk:
            os.killpg(child, signal.SIGKILL)
            sys.exit()
        *lines, pending = (pending + chunk).split(b"\n")
        for order in map(json.loads, lines):
            if "keys" in order:
                os.write(master, order["keys"].encode())
            elif "size" in order:
                resize(*order["size"])
            else:
                os.kill(child, getattr(signal, order["signal"]))
    if status is None:
        ended, code = os.waitpid(child, os.WNOHANG)
        status = code if ended else None

json.dump(
    {
        "status": os.WEXITSTATUS(status) if os.WIFEXITED(status) else None,
        "signal": signal.Signals(os.WTERMSIG(status)).name if os.WIFSIGNALED(status) else None,
        "raw": termios.tcgetattr(master)[:4] != modes[:4],
    },
    sys.stderr,
)
