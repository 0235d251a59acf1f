/* The baseline for ../models/philosophers.cpds, with the same 3^N states. */
bool held[N];
bool eating[2];

#define LEFT held[_pid]
#define RIGHT held[(_pid + 1) % N]
#define MARK(value) if :: _pid < 2 -> eating[_pid] = value :: else fi

active [N] proctype Philosopher() {
  do
  :: d_step { !LEFT -> LEFT = true };
     d_step { !RIGHT -> RIGHT = true; MARK(true); assert(!(eating[0] && eating[1])) };
     d_step { LEFT = false; MARK(false); skip };
     RIGHT = false
  od
}
