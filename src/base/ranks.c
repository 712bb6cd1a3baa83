#include "base/ranks.h"

#include <unistd.h>

#include "base/memory.h"
#include "base/threads.h"

RankFacts ranks_own_facts(void) {
  return (RankFacts){getpid(), threads_count(), memory_peak()};
}

static void survey_alone(RankFacts *all) {
  all[0] = ranks_own_facts();
}

static int rank_count = 1;
static void (*survey_ranks)(RankFacts *all) = survey_alone;

void ranks_register(int count, void (*survey)(RankFacts *all)) {
  rank_count = count;
  survey_ranks = survey;
}

int ranks_count(void) {
  return rank_count;
}

void ranks_survey(RankFacts *all) {
  survey_ranks(all);
}
