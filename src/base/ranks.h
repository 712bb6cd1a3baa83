// The processes that work together in this run: one, unless it is under MPI.
#pragma once

typedef struct {
  int process;  // its id, on its own machine
  int threads;
  double peak_bytes;
} RankFacts;

RankFacts ranks_own_facts(void);

// Called by an executable that has `count` ranks. `survey` gives the facts of each.
void ranks_register(int count, void (*survey)(RankFacts *all));

int ranks_count(void);
void ranks_survey(RankFacts *all);
