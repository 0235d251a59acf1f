/* The work of kernel.js, operation for operation, on BuDDy. Prints seconds, collections and the answer. */
#include <bdd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void set(BDD *held, BDD value) {
  bdd_addref(value);
  bdd_delref(*held);
  *held = value;
}

static int attacks(int rows, int columns) {
  return (rows || columns) && (!rows || !columns || abs(rows) == abs(columns));
}

static double queens(int n) {
  bdd_setvarnum(n * n);
  BDD board = bddtrue, part = bddfalse;
  for (int row = 0; row < n; row++) {
    set(&part, bddfalse);
    for (int column = 0; column < n; column++) set(&part, bdd_or(part, bdd_ithvar(row * n + column)));
    set(&board, bdd_and(board, part));
  }
  for (int square = 0; square < n * n; square++) {
    set(&part, bddtrue);
    for (int other = n * n - 1; other >= 0; other--) {
      if (attacks(square / n - other / n, square % n - other % n)) set(&part, bdd_and(part, bdd_nithvar(other)));
    }
    set(&part, bdd_or(part, bdd_nithvar(square)));
    set(&board, bdd_and(board, part));
  }
  return bdd_satcount(board);
}

static double images(int n, int steps) {
  bdd_setvarnum(2 * n);
  BDD relation = bddtrue, now = bddtrue, part = bddfalse, states = bddtrue;
  bddPair *back = bdd_newpair();
  for (int cell = n - 1; cell >= 0; cell--) {
    set(&part, bdd_or(bdd_ithvar(2 * cell), bdd_ithvar(2 * ((cell + 1) % n))));
    set(&part, bdd_xor(part, bdd_ithvar(2 * ((cell + n - 1) % n))));
    set(&part, bdd_xor(part, bdd_nithvar(2 * cell + 1)));
    set(&relation, bdd_and(relation, part));
    set(&now, bdd_and(now, bdd_ithvar(2 * cell)));
    if (cell % 4 == 0) set(&states, bdd_and(states, bdd_nithvar(2 * cell)));
    bdd_setpair(back, 2 * cell + 1, 2 * cell);
  }
  for (int step = 0; step < steps; step++) {
    set(&states, bdd_relprod(states, relation, now));
    set(&states, bdd_replace(states, back));
  }
  return bdd_satcountset(states, now);
}

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec / 1e9;
}

/* Arguments: first table size, nodes per cache entry, then "queens N" or "images CELLS STEPS". */
int main(int argc, char **argv) {
  if (argc < 5) return 2;
  double start = seconds();
  int nodes = atoi(argv[1]), ratio = atoi(argv[2]), n = atoi(argv[4]);
  bdd_init(nodes, nodes / ratio);
  bdd_setcacheratio(ratio);
  bdd_setmaxincrease(1 << 26);
  bdd_gbc_hook(NULL);
  double answer = strcmp(argv[3], "queens") == 0 ? queens(n) : images(n, atoi(argv[5]));
  bddStat stat;
  bdd_stats(&stat);
  printf("%f %d %.0f\n", seconds() - start, stat.gbcnum, answer);
  return 0;
}
