# Written by record.py. `scripts/docs reference` copies these figures into the manual.
tours:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - elkai 2.0.1
  claim: Tours are 0.004% above the optimum on average, and LKH's 0.033%.
  conditions: 3 maps of 12,000 to 19,000 cities; one core and 30 s each
  commands:
  - tsp.py DATA/tsp --instances rl11849 brd14051 d18512 --seconds 30 --seeds 1 --cpus 1 --lkh --set cluster=inprocess
  sample: Every second of TSPLIB's five instances with 10,000 to 20,000 cities had one seed. Each solver had one
    core and a limit of 30 s, and skerry ran without Ray.
  table: |-
    | case | mean gap % | mean s |
    | --- | --- | --- |
    | rl11849, skerry, 1 CPU | 0.0010 | 31.44 |
    | rl11849, LKH | 0.0568 | 49.40 |
    | brd14051, skerry, 1 CPU | 0.0068 | 31.29 |
    | brd14051, LKH | 0.0202 | 45.05 |
    | d18512, skerry, 1 CPU | 0.0056 | 31.19 |
    | d18512, LKH | 0.0215 | 52.41 |
large-map-peers:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers:
  - elkai 2.0.1
  commands:
  - tsp.py DATA/tsp --instances C100k.0 hyg109399 --seeds 1 --peers-only --lkh
  sample: LKH had one seed, one core and a limit of 60 s.
  table: |-
    | case | mean gap % | mean s |
    | --- | --- | --- |
    | C100k.0, LKH | 0.8770 | 141.25 |
    | hyg109399, LKH | 0.0333 | 153.08 |
large-maps:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  claim: Tours of about 100,000 cities are 0.02% to 0.03% above the best known.
  conditions: 5 clustered and real maps; two cores, 60 s
  commands:
  - tsp.py DATA/tsp --instances C100k.0 hyg109399 sra104815 usa115475 pla85900 --seeds 1
  sample: Each map had one seed, two cores and 60 s, on Ray.
  table: |-
    | case | mean gap % | mean s |
    | --- | --- | --- |
    | C100k.0, skerry, 2 CPU | 0.0307 | 61.65 |
    | hyg109399, skerry, 2 CPU | 0.0237 | 59.34 |
    | sra104815, skerry, 2 CPU | 0.0326 | 57.43 |
    | usa115475, skerry, 2 CPU | 0.0187 | 57.65 |
    | pla85900, skerry, 2 CPU | 0.0231 | 61.51 |
huge-maps:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  claim: A tour of ten million cities is 0.81% above the best known.
  conditions: A uniform map; two cores, 450 s
  commands:
  - tsp.py DATA/tsp --instances E1M.0 --seconds 120 --seeds 1
  - tsp.py DATA/tsp --instances E10M.0 --seconds 450 --seeds 1
  sample: Each map had one seed and two cores, on Ray. The limits were 120 s for a million cities and 450 s for
    ten million.
  table: |-
    | case | mean gap % | mean s | MB |
    | --- | --- | --- | --- |
    | E1M.0, skerry, 2 CPU | 0.1583 | 124.64 | 1643 |
    | E10M.0, skerry, 2 CPU | 0.8053 | 451.38 | 5047 |
tour-parts:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - tsp.py DATA/tsp --suite ablation --seconds 25
  sample: Each row has three seeds, in eight regions, with two cores and 25 s, on Ray.
  table: |-
    | case | mean gap % | worst gap % |
    | --- | --- | --- |
    | E100k.0/everything, skerry, 2 CPU | 0.0855 | 0.0970 |
    | E100k.0/no-migration, skerry, 2 CPU | 0.1179 | 0.1246 |
    | E100k.0/no-overlap, skerry, 2 CPU | 0.1931 | 0.1972 |
    | E100k.0/random-walk, skerry, 2 CPU | 0.0842 | 0.0856 |
    | C100k.0/everything, skerry, 2 CPU | 0.1687 | 0.2192 |
    | C100k.0/no-migration, skerry, 2 CPU | 0.2448 | 0.2785 |
    | C100k.0/no-overlap, skerry, 2 CPU | 0.9396 | 0.9665 |
    | C100k.0/random-walk, skerry, 2 CPU | 0.3186 | 0.3475 |
tour-families:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - tsp.py DATA/tsp --suite families --seconds 20 --seeds 1 --cpus 1 --set cluster=inprocess
  sample: Each instance had one seed, one core and 20 s, without Ray.
  table: |-
    | case | mean gap % |
    | --- | --- |
    | dsj1000, skerry, 1 CPU | 0.0000 |
    | fl3795, skerry, 1 CPU | 0.0035 |
    | u2319, skerry, 1 CPU | 0.0773 |
    | pla7397, skerry, 1 CPU | 0.0167 |
    | lu980, skerry, 1 CPU | 0.0000 |
    | mu1979, skerry, 1 CPU | 0.0012 |
    | ca4663, skerry, 1 CPU | 0.0012 |
    | fi10639, skerry, 1 CPU | 0.0038 |
    | it16862, skerry, 1 CPU | 0.1141 |
    | xit1083, skerry, 1 CPU | 0.0000 |
    | xmc10150, skerry, 1 CPU | 0.0106 |
    | ali535, skerry, 1 CPU | 0.0000 |
    | all | 0.0190 |
time-windows:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - pyvrp 0.14.1
  claim: skerry finds the best known route on 226 of 229 instances, and PyVRP on 216.
  conditions: Every second instance of 7 sets; one core and 1 s each
  commands:
  - tsptw.py DATA/tsptw --peer --every 2 --jobs 2
  sample: Every second instance had one seed. Each solver had one core and 1 s, and stopped early at a proven optimum.
    Two instances ran at a time.
  table: |-
    | set | solver | feasible | best known | mean gap % | worst gap % |
    | --- | --- | --- | --- | --- | --- |
    | AFG | PyVRP | 24/24 | 19/24 | 0.0214 | 0.159 |
    | AFG | skerry | 24/24 | 22/24 | 0.0008 | 0.012 |
    | Dumas | PyVRP | 67/67 | 67/67 | 0.0000 | 0.000 |
    | Dumas | skerry | 67/67 | 67/67 | 0.0000 | 0.000 |
    | GendreauDumasExtended | PyVRP | 64/64 | 64/64 | 0.0000 | 0.000 |
    | GendreauDumasExtended | skerry | 64/64 | 64/64 | 0.0000 | 0.000 |
    | Langevin | PyVRP | 35/35 | 35/35 | 0.0000 | 0.000 |
    | Langevin | skerry | 35/35 | 35/35 | 0.0000 | 0.000 |
    | OhlmannThomas | PyVRP | 11/11 | 3/11 | 0.1856 | 0.921 |
    | OhlmannThomas | skerry | 11/11 | 10/11 | 0.0403 | 0.443 |
    | SolomonPesant | PyVRP | 14/14 | 14/14 | 0.0003 | 0.001 |
    | SolomonPesant | skerry | 14/14 | 14/14 | 0.0003 | 0.001 |
    | SolomonPotvinBengio | PyVRP | 14/14 | 14/14 | -0.0002 | 0.001 |
    | SolomonPotvinBengio | skerry | 14/14 | 14/14 | -0.0002 | 0.001 |
    | all | PyVRP | 229/229 | 216/229 | 0.0112 | 0.921 |
    | all | skerry | 229/229 | 226/229 | 0.0020 | 0.443 |
long-routes:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - tsptw.py DATA/tsptw --least-stops 100 --seconds 10 --cpus 2 --stop-at-best-known
  sample: Every instance of 100 stops or more had one seed, two cores and up to 10 s, and stopped at the best known
    value.
  table: |-
    | set | best known | longest s |
    | --- | --- | --- |
    | all | 94/94 | 5.592 |
fleets:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - pyvrp 0.14.1
  claim: Plans are 0.4% above the best known on average, and PyVRP's 1.0%.
  conditions: 5 files of up to 1,000 stops; 30 s, two cores against PyVRP's one
  commands:
  - vrp.py DATA/vrp --sets x windows fleets depots --every 11 --offset 5 --seconds 30 --peer
  sample: Of the 54 files, the middle one of every eleven had one seed and 30 s. skerry ran on Ray and two cores,
    and PyVRP on one.
  table: |-
    | set | solver | feasible | mean gap % | worst gap % |
    | --- | --- | --- | --- | --- |
    | x | skerry | 2/2 | 0.256 | 0.476 |
    | x | PyVRP | 2/2 | 0.513 | 0.742 |
    | windows | skerry | 1/1 | 0.000 | 0.000 |
    | windows | PyVRP | 1/1 | 2.001 | 2.001 |
    | fleets | skerry | 1/1 | 0.085 | 0.085 |
    | fleets | PyVRP | 1/1 | 0.668 | 0.668 |
    | depots | skerry | 1/1 | 1.163 | 1.163 |
    | depots | PyVRP | 1/1 | 1.496 | 1.496 |
large-fleets:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - pyvrp 0.14.1
  commands:
  - vrp.py DATA/vrp --sets large --every 3 --offset 1 --seconds 60 --peer
  sample: Every third large file, from the second on, had one seed and 60 s. skerry ran on Ray and two cores. PyVRP
    ran on one, and not above 21,000 stops.
  table: |-
    | set | solver | feasible | mean gap % | worst gap % | MB |
    | --- | --- | --- | --- | --- | --- |
    | large | skerry | 3/3 | 0.276 | 0.773 | 971 |
    | large | PyVRP | 2/3 | 7.816 | 8.954 | |
facility:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  claim: skerry finds the best known value in 182 of 182 runs.
  conditions: Public sets with and without capacities; two cores, up to 60 s
  commands:
  - facility.py DATA/facility --call --stop-at-best-known --seeds 1
  - facility.py DATA/facility_capacitated --call --stop-at-best-known --seeds 1
  sample: Every instance had one seed, two cores and a limit of 5 to 60 s, without Ray.
  table: |-
    | set | reached | mean s | longest s |
    | --- | --- | --- | --- |
    | OR-Library, M*, Euclid | 31/31 | 0.19 | 0.73 |
    | Körkel–Ghosh 250 | 16/16 | 0.29 | 0.31 |
    | Körkel–Ghosh 500, 750 | 6/6 | 1.11 | 1.16 |
    | GapA–C | 7/7 | 0.77 | 0.78 |
    | Chess, FPP | 7/7 | 0.77 | 0.79 |
    | cap41–134, split | 35/35 | 0.28 | 0.67 |
    | capa–c, split | 12/12 | 0.32 | 0.36 |
    | Holmberg, single | 68/68 | 0.28 | 0.31 |
facility-highs:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - scipy 1.17.1
  commands:
  - facility.py DATA/facility --call --stop-at-best-known --seeds 1 --highs --every 10 --seconds 10
  - facility.py DATA/facility_capacitated --call --stop-at-best-known --seeds 1 --highs --every 20 --seconds 10
  sample: Every tenth instance without capacities, and every twentieth with them, had one seed. Each solver had
    two cores and 10 s, and skerry ran without Ray.
  table: |-
    | case | gap % | s | HiGHS gap % | HiGHS s |
    | --- | --- | --- | --- | --- |
    | cap101 | 0.0000 | 1.05 | 0.0000 | 0.03 |
    | cap73 | 0.0000 | 0.27 | 0.0000 | 0.02 |
    | MP1 | 0.0000 | 0.42 | 109.2086 | 10.15 |
    | gs500a-1 | 0.0000 | 0.34 | 56.1354 | 11.42 |
    | ga250a-3 | 0.0000 | 0.30 | 0.0050 | 10.13 |
    | 111EuclS | 0.0000 | 0.28 | 0.0000 | 0.17 |
    | 334ChessS | 0.0000 | 0.28 | 0.0000 | 0.35 |
    | cap41 | 0.0000 | 0.84 | 0.0000 | 0.03 |
    | cap101 | 0.0000 | 0.27 | 0.0000 | 0.03 |
    | capa_10000 | 0.0000 | 0.36 | 995.4335 | 10.77 |
    | p14 | 0.0000 | 0.29 | 0.0000 | 0.06 |
    | p35 | 0.0000 | 0.29 | 0.0000 | 1.92 |
    | p56 | 0.0000 | 0.30 | 0.0190 | 10.04 |
centres:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  claim: skerry finds the best known value in 63 of 63 runs.
  conditions: One map of 654 points; two cores, up to 10 s
  commands:
  - centres.py DATA/centres --call --stop-at-best-known
  sample: Each of 21 numbers of centres, from 2 to 50, had three seeds, two cores and up to 10 s, without Ray.
  table: |-
    | case | reached | mean s |
    | --- | --- | --- |
    | all | 63/63 | 0.30 |
bars:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  claim: skerry finds the optimum on 234 of 235 instances.
  conditions: BPPLIB; two cores, up to 10 s
  commands:
  - bars.py DATA/bars --part sets
  sample: Each instance had up to 10 s, and stopped on reaching the optimum. Of Schwerin's set, 20 were run.
  table: |-
    | set | optimal | most bars over | mean s |
    | --- | --- | --- | --- |
    | falkenauer_u | 80/80 | 0 | 0.28 |
    | falkenauer_t | 80/80 | 0 | 0.29 |
    | scholl3 | 10/10 | 0 | 0.88 |
    | waescher | 17/17 | 0 | 0.29 |
    | schwerin | 20/20 | 0 | 0.28 |
    | hard28 | 27/28 | 1 | 1.79 |
bar-orders:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - bars.py DATA/bars --part large priced
  sample: The large orders had up to 10 s each, and those with priced stock 3 s.
  table: |-
    | orders | at the bound | worst gap % | longest s |
    | --- | --- | --- | --- |
    | large | 5/5 | 0.000 | 0.61 |
    | priced stock | 14/19 | 0.137 | 3.06 |
rectangles:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - rectpack 0.2.2
  commands:
  - rectangles.py DATA/rectangles --peer --until-best-known --every 3
  sample: Every third case had two cores and up to 30 s, and stopped on reaching the best known value.
  table: |-
    | set | gap % | best known reached | mean s | rectpack gap % |
    | --- | --- | --- | --- | --- |
    | hopper_turton, turned | 0.00 | 7/7 | 0.21 | 4.72 |
    | burke, turned | 0.00 | 4/4 | 0.11 | 4.50 |
    | knapsack, fixed-guillotine | 0.00 | 4/4 | 0.40 | 3.74 |
    | knapsack, fixed | 0.00 | 17/18 | 2.58 | 12.84 |
    | knapsack, turned | -0.05 | 5/5 | 0.65 | 9.47 |
    | bins, fixed | 0.24 (416 for 415) | 32/33 | 1.26 | 1.93 (423 for 415) |
    | bins, turned | 0.00 (427 for 427) | 32/32 | 1.20 | 3.28 (441 for 427) |
panel-saw:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - packingsolver 0.1.1412
  claim: skerry needs 254 sheets for 14 jobs, and PackingSolver 257.
  conditions: Guillotine cuts in stages; two cores and 10 s each
  commands:
  - guillotine.py DATA/rectangles --part stages --peer-python PYTHON --only '*_080_02/*' --every 3
  sample: The 40 jobs are one instance of 80 pieces from each of the ten bin classes, under four rules. Every third
    was run, and each solver had two cores and 10 s.
  table: |-
    | stages | runs | skerry's sheets | PackingSolver's | fewer | more |
    | --- | --- | --- | --- | --- | --- |
    | 2/fixed | 4 | 66 | 68 | 2 | 0 |
    | 2/turned | 3 | 77 | 78 | 1 | 0 |
    | 3/fixed | 3 | 50 | 50 | 0 | 0 |
    | 3/turned | 4 | 61 | 61 | 0 | 0 |
    | all | 14 | 254 | 257 | 3 | 0 |
large-order:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - guillotine.py DATA/rectangles --part order --seeds 7 8 9
  sample: Each of three seeds ran on Ray and two cores, without a time limit. The seconds are those of the whole
    command.
  table: |-
    | seconds | price | lower_bound | sheets | waste_percent |
    | --- | --- | --- | --- | --- |
    | 22.5 | 7000 | 6490 | 89 | 8.22 |
    | 20.1 | 7070 | 6490 | 91 | 8.95 |
    | 24.1 | 7070 | 6490 | 91 | 8.95 |
nesting:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - spyrrow 0.10.0
  claim: The parts cover 84.1% of the strip on average, and spyrrow's 81.2%.
  conditions: 4 files of industrial parts; two cores and 30 s each
  commands:
  - nesting.py DATA/nesting --peer --gardeyn --part untuned --every 3 --seconds 30
  sample: Every third of the eleven files had one seed. Each solver had two cores and 30 s.
  table: |-
    | instance | skerry | spyrrow | best known |
    | --- | --- | --- | --- |
    | gardeyn0 | 88.38 | 87.84 | 89.85 |
    | gardeyn8 | 88.16 | 86.32 | 90.99 |
    | gardeyn5_c | 69.40 | 63.93 | |
    | gardeyn8_c | 90.45 | 86.75 | |
    | mean | 84.10 | 81.21 | |
nesting-classics:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - spyrrow 0.10.0
  commands:
  - nesting.py DATA/nesting --peer --every 3 --seconds 30
  sample: Every third instance had one seed. Each solver had two cores and 30 s.
  table: |-
    | instance | skerry | spyrrow | best known |
    | --- | --- | --- | --- |
    | albano | 88.08 | 87.82 | 89.82 |
    | fu | 91.93 | 91.29 | 92.40 |
    | shapes0 | 67.62 | 65.51 | 69.98 |
    | swim | 75.87 | 75.05 | 79.83 |
    | mean | 80.87 | 79.92 | 83.01 |
nesting-sheets:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - packingsolver 0.1.1412
  commands:
  - nesting_sheets.py DATA/nesting --peer PYTHON --every 5 --seconds 30
  sample: Every fifth job had one seed. Each solver had two cores and 30 s.
  table: |-
    | job | by area | skerry | PackingSolver |
    | --- | --- | --- | --- |
    | albano | 5 | 5 | 5 |
    | gardeyn1 | 17 | 20 | 20 |
    | gardeyn7 | 9 | 10 | 11 |
    | shapes0 | 5 | 7 | 7 |
    | total | 36 | 42 | 43 |
    | total where the peer answered | 36 | 42 | 43 |
neural:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - neural.py DATA/neural --part data
  sample: The figures are means over seeds 1 to 5. Each run had one core, and went on until it converged.
  table: |-
    | set | connections | at most | test accuracy | unpruned | seconds |
    | --- | --- | --- | --- | --- | --- |
    | MONK-1 | 8.2 of 70 | 9 | 100.0% | 99.3% | 2.1 |
    | wdbc | 14.2 of 310 | 18 | 96.5% | 96.1% | 8.7 |
parity:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - neural.py DATA/neural --part parity
  sample: The figures are medians over seeds 1 to 5, with their range.
  table: |-
    | bits | hidden units | connections | learnt |
    | --- | --- | --- | --- |
    | 2 | 2 (2 to 2) | 6 (6 to 6) | 5/5 |
    | 3 | 2 (2 to 2) | 8 (8 to 8) | 5/5 |
    | 4 | 4 (4 to 4) | 16 (16 to 16) | 5/5 |
xor:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - neural.py DATA/neural --part xor
  sample: Ours are the median and range of seeds 1 to 10. The last column counts the runs that end with at most
    3 hidden units, 7 connections and an error of 0.15.
  table: |-
    | encoding | hidden units | connections | worst error | fitness | met |
    | --- | --- | --- | --- | --- | --- |
    | connection | 2 (2 to 2) | 6 (6 to 6) | 0.052 (0.049 to 0.071) | 0.0811 (0.072 to 0.151) | 10/10 |
    | path | 2 (2 to 3) | 6 (6 to 8) | 0.0527 (0.049 to 0.0614) | 0.0834 (0.072 to 0.175) | 9/10 |
few-calls:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - scipy 1.17.1
  - cma 4.6.0
  commands:
  - engine_few_calls.py --others
  sample: Each function had 10 genes, and one run on each of instances 1 and 2. The columns are numbers of calls.
  table: |-
    | share of BBOB's targets | 100 | 200 | 500 |
    | --- | --- | --- | --- |
    | default | 0.200 | 0.263 | 0.393 |
    | COBYQA | 0.163 | 0.188 | 0.212 |
    | SLSQP | 0.159 | 0.198 | 0.337 |
    | lq-CMA-ES | 0.106 | 0.153 | 0.240 |
tuners:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - optuna 5.0.0
  commands:
  - engine_few_calls.py --bbob --seeds 1 2 3 4 5
  sample: The medians are over seeds 1 to 5.
  table: |-
    | median error in 100 calls | Branin | Hartmann 6 | Ackley 5 | mixed |
    | --- | --- | --- | --- | --- |
    | default | -2.2e-16 | 0.12 | 1.9 | 0.0069 |
    | TPE | 0.019 | 0.17 | 5.9 | 0.28 |
real-genes:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - cma 4.6.0
  claim: skerry reaches 80% of the BBOB functions' targets, and pycma 63%.
  conditions: 10 genes, 20,000 evaluations each
  commands:
  - engine_bbob.py --dimensions 10 --evaluations 20000
  sample: Each function had 10 genes and 20,000 evaluations, with one run on each of instances 1 and 2.
  table: |-
    | solver | all |
    | --- | --- |
    | default | 0.795 |
    | pycma | 0.632 |
fronts:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - engine_fronts.py
  sample: Each figure is the mean of seeds 1 to 5 after 25,000 evaluations. ZDT has two objectives, and the others
    have three.
  table: |-
    | problem | skerry | thinned to 100 | NSGA-II | NSGA-III |
    | --- | --- | --- | --- | --- |
    | ZDT1 | 0.8741 | 0.8718 | 0.8698 | 0.8705 |
    | ZDT2 | 0.5408 | 0.5386 | 0.5363 | 0.5368 |
    | ZDT3 | 1.2035 | 1.2023 | 1.2005 | 1.1969 |
    | ZDT4 | 0.8741 | 0.8718 | 0.8669 | 0.8416 |
    | ZDT6 | 0.5062 | 0.5045 | 0.4934 | 0.4870 |
    | DTLZ1 | 1.1313 | 1.1103 | 0.8785 | 1.1115 |
    | DTLZ2 | 0.7658 | 0.7483 | 0.7049 | 0.7442 |
    | DTLZ3 | 0.6098 | 0.5965 | 0.0000 | 0.1164 |
    | DTLZ4 | 0.7053 | 0.6910 | 0.7094 | 0.6756 |
    | WFG4 | 0.7515 | 0.7325 | 0.6469 | 0.7032 |
linked-fronts:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - pymoo 0.6.2
  commands:
  - engine_fronts.py --evaluations 20000 --solvers skerry NSGA-II --only wfg1-2 wfg2-2 wfg3-2 wfg4-2 wfg5-2 wfg6-2
    wfg7-2 wfg8-2 wfg9-2
  sample: These WFG problems have 12 genes and two objectives. Each figure is the mean of five seeds after 20,000
    evaluations.
  table: |-
    | problem | skerry | thinned to 100 | NSGA-II |
    | --- | --- | --- | --- |
    | wfg1-2 | 0.5338 | 0.5335 | 0.2262 |
    | wfg2-2 | 0.7625 | 0.7622 | 0.7453 |
    | wfg3-2 | 0.7069 | 0.7043 | 0.6986 |
    | wfg4-2 | 0.4194 | 0.4176 | 0.4144 |
    | wfg5-2 | 0.3742 | 0.3723 | 0.3715 |
    | wfg6-2 | 0.4198 | 0.4180 | 0.3768 |
    | wfg7-2 | 0.4225 | 0.4207 | 0.4162 |
    | wfg8-2 | 0.3014 | 0.3008 | 0.2904 |
    | wfg9-2 | 0.4103 | 0.4085 | 0.4014 |
slow-calls:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - engine_slow_calls.py --cluster inprocess --calls 100 --only 1 2
  sample: Each figure is one run on threads, with 100 calls for each CPU and no time limit.
  table: |-
    | settings | 2 CPUs | 4 CPUs |
    | --- | --- | --- |
    | portfolio | 98.9% | 88.8% |
    | portfolio, one island | 97.7% | 96.4% |
speed:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - deap 1.4.4
  - pygmo 2.20.0
  commands:
  - engine_speed.py
  sample: Each figure is the median of three seeds, on one core.
  table: |-
    | problem | run by | evaluations a second | times the peer |
    | --- | --- | --- | --- |
    | OneMax | DEAP `eaSimple`, `sum(bits)` | 20,587 | 1.0 |
    | OneMax | skerry, Numba | 2,268,944 | 110.2 |
    | OneMax | skerry, Numba, a budget of a million | 941,814 | 45.7 |
    | OneMax | skerry, Numba, `steady` | 1,289,947 | 62.7 |
    | OneMax | skerry, Numba, `memetic` | 53,502 | 2.6 |
    | OneMax | skerry, vectorised NumPy | 1,557,408 | 75.6 |
    | OneMax | skerry, Python `bits.sum()` | 376,831 | 18.3 |
    | OneMax | skerry, Python `sum(bits)` | 104,006 | 5.1 |
    | Rastrigin | pygmo `sga`, C++ | 495,182 | 1.0 |
    | Rastrigin | skerry, Numba with `math.cos` | 521,448 | 1.1 |
    | Rastrigin | skerry, Numba with `math.cos`, `steady` | 432,975 | 0.9 |
    | Rastrigin | skerry, Numba with a polynomial sine | 2,250,385 | 4.5 |
two-actors:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - engine_scaling.py
  sample: The figures are medians of three seeds on Ray, without the start-up and the first epoch.
  table: |-
    | evaluations a second, one actor | two actors | ratio |
    | --- | --- | --- |
    | 88.4 | 171.5 | 1.94 |
traps:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - engine_deception.py
  sample: Each arrangement in a column has the same members in all, 8 elites and 400 generations, and so the same
    evaluations. A cell is the mean best of 20 seeds ± its standard error, and in brackets the runs that reached
    100.
  table: |-
    |  | 160 members, `two_point` | 640 members, `two_point` | 640 members, `uniform` |
    | --- | --- | --- | --- |
    | one population | 90.1 ± 0.3 (0) | 95.8 ± 0.3 (0) | 80.0 ± 0.0 (0) |
    | 8 isolated islands | 86.5 ± 0.3 (0) | 89.7 ± 0.2 (0) | 83.8 ± 0.2 (0) |
    | 8 in a ring, every 10 generations | 92.8 ± 0.4 (0) | 98.6 ± 0.2 (3) | 83.6 ± 0.2 (0) |
    | 8 in a ring, every 40 | 91.3 ± 0.3 (0) | 98.5 ± 0.3 (4) | 83.8 ± 0.2 (0) |
    | 8 fully linked, every 10 | 90.5 ± 0.4 (0) | 97.2 ± 0.3 (0) | 83.5 ± 0.3 (0) |
reading:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - files.py
  sample: Each generated file was read once as a TSP. The memory is the peak that reading adds to the process.
  table: |-
    | format | rows | read s | added peak MB | exports s |
    | --- | --- | --- | --- | --- |
    | GeoJSON | 20,000 | 0.88 | 71 |  |
    | GeoJSON | 200,000 | 5.01 | 321 |  |
    | GPX | 20,000 | 0.74 | 64 |  |
    | GPX | 200,000 | 5.24 | 150 |  |
    | KML | 20,000 | 1.08 | 60 |  |
    | KML | 200,000 | 7.72 | 130 |  |
    | WKT | 20,000 | 0.53 | 56 |  |
    | WKT | 200,000 | 1.38 | 116 |  |
    | legs | 250,000 | 0.61 | 105 |  |
    | legs | 2,500,000 | 4.57 | 538 |  |
    | TSPLIB | 10,000,000 | 1.84 | 607 | 2.62 |
    | CSV | 10,000,000 | 1.05 | 475 | 3.76 |
    | CSV with names and decimals | 10,000,000 | 2.56 | 708 | 4.89 |
    | Parquet | 10,000,000 | 1.57 | 488 | 3.45 |
fleet-rules:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers:
  - pyvrp 0.14.1
  commands:
  - vrp_rules.py DATA --sets backhauls simultaneous multi_trip --every 2 --offset 1 --peer
  sample: Every second file of each set had one seed and 60 s. skerry ran on Ray and two cores. PyVRP had one core,
    and ran two files at a time.
  table: |-
    | set | solver | feasible | mean gap % | worst gap % |
    | --- | --- | --- | --- | --- |
    | backhauls | skerry | 4/4 | 1.072 | 1.709 |
    | backhauls | PyVRP | 4/4 | 1.794 | 2.397 |
    | simultaneous | skerry | 4/4 | 0.029 | 0.069 |
    | simultaneous | PyVRP | 4/4 | 0.387 | 1.404 |
    | multi_trip | skerry | 4/4 | 0.636 | 1.160 |
    | multi_trip | PyVRP | 4/4 | 1.424 | 2.688 |
medians:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - facility.py DATA/p_median --medians --seeds 1 --only 'fl*' 'pcb*' 'rl*' 'usa13*' --every 2 --offset 1 --seconds
    15
  - facility.py DATA/p_median --medians --seeds 1 --only 'ch*' 'pla*' 'usa11*'
  sample: A case is a set of points and its p. Each had one seed and two cores. Every second case of up to 13,509
    points had 15 s, and every larger one 120 s on Ray.
  table: |-
    | case | gap % | proven gap % | s | MB |
    | --- | --- | --- | --- | --- |
    | fl1400-100 | 0.0000 | 0.0125 | 16.3 | 278 |
    | pcb3038-20 | 0.0000 | 0.0331 | 16.7 | 300 |
    | pcb3038-500 | 0.0000 | 0.0178 | 16.4 | 282 |
    | rl5934-200 | 0.0005 | 0.0285 | 16.3 | 289 |
    | usa13509-100 | 0.0000 | 0.0391 | 16.6 | 381 |
    | usa13509-5000 | 0.0000 | 0.00481 | 16.8 | 287 |
    | ch71009-10000 | -0.0026 | 0.0205 | 123.2 | 1138 |
    | ch71009-20000 | 0.0000 | 0.0148 | 122.5 | 1134 |
    | pla85900-10000 | -0.0961 | 0.0768 | 122.0 | 1175 |
    | pla85900-20000 | -1.2241 | 0.406 | 122.1 | 1212 |
    | usa115475-20000 | -0.0009 | 0.0132 | 122.3 | 1321 |
large-facility:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - facility.py DATA --large --seeds 1
  sample: Each generated map had one seed, two cores and 60 s, on Ray. The memory is that of all processes.
  table: |-
    | case | proven gap % | s | MB |
    | --- | --- | --- | --- |
    | large | 0.00211 | 63.2 | 1066 |
    | large, single source | 0.0315 | 62.4 | 1117 |
    | few sites | 0.827 | 61.3 | 2370 |
simulated-cluster:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - simulate.py record trace.jsonl --cpus 256 instance=DATA/tsp/dimacs/E10M.0.tsp divide.regions=256 islands.population=12
  - simulate.py replay trace.jsonl --picture docs/images/speed-up.png
  sample: The recorded run has ten million cities, 256 regions and populations of 12. The columns after the speed-up
    are seconds.
  table: |-
    | cores | simulated speed-up | seconds | search | driver | merge actor |
    | --- | --- | --- | --- | --- | --- |
    | 1 | 1.0 | 995.3 | 960.8 | 13.5 | 3.6 |
    | 2 | 2.0 | 506.7 | 481.1 | 9.5 | 3.1 |
    | 4 | 3.8 | 262.5 | 240.4 | 7.5 | 2.9 |
    | 8 | 7.1 | 140.3 | 120.7 | 6.6 | 2.7 |
    | 16 | 12.6 | 79.2 | 60.7 | 6.6 | 2.7 |
    | 32 | 21.5 | 46.3 | 30.3 | 6.6 | 2.7 |
    | 64 | 30.7 | 32.4 | 15.4 | 6.6 | 2.7 |
    | 128 | 40.3 | 24.7 | 8.0 | 6.6 | 2.7 |
    | 256 | 46.4 | 21.4 | 4.7 | 6.6 | 2.7 |
tsp-paper:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - engine_tsp_paper.py DATA/tsp/eil101.tsp --optimum 629 --plot docs/images/tsp-paper.png
  sample: The table and the picture give the length of the best tour on eil101, as the median and range of seeds
    1 to 10.
  table: |-
    |  | after 20,000 births | after 70,000 | the claim holds |
    | --- | --- | --- | --- |
    | undivided | 1086 (1057 to 1139) | 728 (705 to 745) |  |
    | `random_walk`, overlap 0.5 | 714 (685 to 729) | 653 (645 to 662) | 9/10 |
    | `random_walk`, overlap 2 | 990 (966 to 1052) | 664 (657 to 676) | 0/10 |
    | `guided`, overlap 0.5 | 629 (629 to 633) | 629 (629 to 629) | 10/10 |
facility-rates:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - facility_paper.py rates --crossover one_point
  sample: These are our costs with one-point crossover, as in its table 4.4.
  table: |-
    | crossover \ mutation | 0.1 | 0.2 | 0.3 | 0.4 | 0.5 | 0.6 | 0.7 | 0.8 | 0.9 |
    | --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |
    | 0.1 | 1386 | 1394 | 1432 | 1457 | 1498 | 1495 | 1512 | 1496 | 1534 |
    | 0.2 | 1373 | 1434 | 1385 | 1358 | 1434 | 1499 | 1434 | 1540 | 1492 |
    | 0.3 | 1304 | 1328 | 1377 | 1391 | 1489 | 1418 | 1460 | 1433 | 1505 |
    | 0.4 | 1329 | 1319 | 1335 | 1382 | 1450 | 1505 | 1465 | 1397 | 1500 |
    | 0.5 | 1274 | 1341 | 1342 | 1402 | 1414 | 1448 | 1467 | 1442 | 1503 |
    | 0.6 | 1294 | 1358 | 1339 | 1397 | 1398 | 1444 | 1468 | 1497 | 1509 |
    | 0.7 | 1280 | 1270 | 1371 | 1357 | 1412 | 1349 | 1483 | 1474 | 1496 |
    | 0.8 | 1245 | 1313 | 1315 | 1396 | 1409 | 1415 | 1446 | 1453 | 1410 |
    | 0.9 | 1249 | 1311 | 1374 | 1381 | 1395 | 1444 | 1453 | 1467 | 1484 |
fleet-pairs:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - vrp_rules.py DATA --sets pickup_lilim pickup_roads --only lr104 lr1_2_3 lc2_4_3 lrc1_4_4 nyc-n100-3 poa-n200-4
    bar-n400-3 nyc-n400-1
  sample: Four files of each set, with 100 to about 400 stops, had one seed, two cores and 60 s, on Ray.
  table: |-
    | set | feasible | mean gap % | worst gap % |
    | --- | --- | --- | --- |
    | pickup_lilim | 4/4 | 0.065 | 0.224 |
    | pickup_roads | 4/4 | -0.268 | 0.000 |
large-centres:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - centres_large.py --only many-centres
  sample: A million clustered customers and 5,000 centres had one seed, two cores and 120 s, on Ray. The memory
    is that of all processes.
  table: |-
    | case | mean | mean s | MB |
    | --- | --- | --- | --- |
    | many-centres | 2594347749 | 119.73 | 1728 |
location-speed-up:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - scaling.py --only centres facility
  sample: Each problem had 100,000 generated customers. The whole command did the same work on one core and on two,
    once.
  table: |-
    | case | measured |
    | --- | --- |
    | centres, 1 CPU | 27.2 s (setup 4.4, regions 3.0, merge 0.3, global 16.6); last checkpoint 0.8 MB |
    | centres, 2 CPU | 17.7 s (setup 2.6, regions 1.5, merge 0.2, global 9.8); last checkpoint 0.8 MB |
    | centres, speed-up | 1.74 after start-up, 1.54 in all |
    | facility, 1 CPU | 32.1 s (setup 4.2, regions 8.8, merge 0.8, global 14.7); last checkpoint 9.5 MB |
    | facility, 2 CPU | 22.9 s (setup 3.3, regions 6.3, merge 0.8, global 8.5); last checkpoint 9.5 MB |
    | facility, speed-up | 1.55 after start-up, 1.40 in all |
fleet-day:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers:
  - pyvroom 1.15.2
  commands:
  - vrp_rules_day.py --peer --days 4
  sample: One generated day had one seed. skerry had two cores and 20 s, and VROOM ran to its end at its highest
    setting.
  table: |-
    | solver | cost | seconds |
    | --- | --- | --- |
    | skerry | 2942.77 | 21.4 |
    | VROOM, in CPU s | 3226.57 | 31.7 |
fleet-long-routes:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - vrp_rules.py DATA --sets vrp_xl --only '*-k17' '*-k48' '*-k55'
  sample: Three files of 2,600 to 9,600 stops, with 90 to 170 stops a route, had one seed, two cores and 120 s,
    on Ray.
  table: |-
    | set | feasible | mean gap % | worst gap % |
    | --- | --- | --- | --- |
    | vrp_xl | 3/3 | 1.234 | 1.656 |
longer-runs:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - tsp.py DATA/tsp --instances C100k.0 --seconds 240 --seeds 1
  - tsp.py DATA/tsp --instances C316k.0 --seconds 120 --seeds 1
  sample: Two clustered maps had one seed and two cores, on Ray. The limits were 240 s for 100,000 cities and 120
    s for 316,228.
  table: |-
    | case | mean gap % | mean s |
    | --- | --- | --- |
    | C100k.0, skerry, 2 CPU | 0.0030 | 242.15 |
    | C316k.0, skerry, 2 CPU | 0.1297 | 116.43 |
many-regions:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - tsp.py DATA/tsp --suite regions --only '*/sixteen' --seeds 1
  sample: Each map had 16 regions, one seed, two cores and 60 s, on Ray.
  table: |-
    | case | mean gap % |
    | --- | --- |
    | C100k.0/sixteen, skerry, 2 CPU | 0.0652 |
    | hyg109399/sixteen, skerry, 2 CPU | 0.0433 |
    | sra104815/sixteen, skerry, 2 CPU | 0.0406 |
fleet-skills:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers:
  - pyvrp 0.14.1
  commands:
  - vrp_rules.py DATA --sets site_dependent --every 2 --offset 1 --peer
  sample: Every second file had one seed and 60 s. skerry ran on Ray and two cores. PyVRP had one core, and ran
    two files at a time.
  table: |-
    | set | solver | feasible | mean gap % | worst gap % |
    | --- | --- | --- | --- | --- |
    | site_dependent | skerry | 4/4 | 0.503 | 0.693 |
    | site_dependent | PyVRP | 4/4 | 4.159 | 8.086 |
few-sites:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - scaling.py --only few-sites
  sample: Each generated map had one run on Ray and two cores.
  table: |-
    | case | measured |
    | --- | --- |
    | problem=facility instance=uniform:200x1000000 problem.count=20 | actors busy for 94% and 94% of 37.9 s; 47.7 s for a limit of 50 |
    | problem=centres instance=clustered:1000000 problem.count=20 | actors busy for 99% and 99% of 43.4 s; 49.7 s for a limit of 50 |
two-cores:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - simulate.py validate instance=clustered:200000 divide.regions=4 islands.population=12
  sample: The whole command solved 200,000 clustered cities in four regions. The simulation predicted both times
    from a third run.
  table: |-
    | cores | real seconds | simulated seconds | error |
    | --- | --- | --- | --- |
    | 1 | 29.9 | 26.9 | -9.9% |
    | 2 | 16.9 | 15.8 | -6.8% |
simulated-clustered:
  release: 0.3.0.dev
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - simulate.py record trace.jsonl --cpus 64 instance=clustered:1000000 divide.regions=64
  - simulate.py replay trace.jsonl --cores 8 64
  sample: This one has a million clustered cities, 64 regions and the default population.
  table: |-
    | cores | simulated speed-up | seconds | search | driver | merge actor |
    | --- | --- | --- | --- | --- | --- |
    | 1 | 1.0 | 687.8 | 496.6 | 13.7 | 19.8 |
    | 8 | 6.4 | 107.2 | 64.7 | 7.2 | 3.5 |
    | 64 | 24.9 | 27.7 | 10.0 | 7.2 | 3.5 |
centres-paper:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - papers.py centres
  sample: We ran the paper's GA for 300 generations, with seeds 1 to 20.
  table: |-
    | cost | best | median | worst |
    | --- | --- | --- | --- |
    | with the GA's own shipments | 1013.8 | 1139.6 | 1241.7 |
    | with each customer served from the nearest centre | 766.3 | 935.5 | 1121.6 |
free-polygons:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - papers.py polygons
  sample: These are the mean lengths of ten seeds.
  table: |-
    | best of the first 50 orders | best of 500 |
    | --- | --- |
    | 144.0 | 139.5 |
rectangle-cases:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - papers.py rectangles
  sample: The table gives the percentage of the sheet that is covered. Ours is the mean of 10 seeds, with any range
    in brackets.
  table: |-
    |  | set 1, published | set 1, ours | set 2, published | set 2, ours |
    | --- | --- | --- | --- | --- |
    | case 1 | 100 | 100 | 99 | 99.1 (99 to 99.25) |
    | case 1, with the pieces transposed |  |  | poor (figure 11) | 81 |
    | case 2 | 98.5 | 100 | 90 | 92.8 (92 to 94) |
    | case 3 | 100 | 100 | 100 | 100 |
jigsaw:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - papers.py jigsaw
  sample: Each crossover had five seeds, and tried up to 20,000 orders. The births are those of the runs that reached
    110.
  table: |-
    | crossover | runs that reached 110 | fewest births | median |
    | --- | --- | --- | --- |
    | CX | 4 of 5 | 100 | 2,496 |
    | PMX | 5 of 5 | 999 | 6,389 |
    | OX | 5 of 5 | 300 | 450 |
penalty-control:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - papers.py control
  sample: Each method had eight seeds on each of three `strong` maps, where the paper finds the largest gain. A
    run had one island, and scored 40,000 routes. The table averages over the maps.
  table: |-
    | `algorithm` | best error | mean error | standard error of the mean | worst error |
    | --- | --- | --- | --- | --- |
    | `lst` | 0.35 | 1.11 | 0.25 | 3.24 |
    | `lsdc25` | 0.42 | 1.27 | 0.18 | 2.74 |
    | `lsdc50` | 0.29 | 0.86 | 0.11 | 1.59 |
    | `lsdc` | 0.21 | 1.20 | 0.23 | 3.52 |
facility-sizes:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - facility_paper.py sizes
  sample: Tables 4.6 and 4.7 vary these on 100 sites, with the thesis's best rates for each crossover.
  table: |-
    | population | patience | one-point: thesis | one-point: ours | two-point: thesis | two-point: ours |
    | --- | --- | --- | --- | --- | --- |
    | 10 | 100 | 2336 | 1782 | 2062 | 1861 |
    | 10 | 1,000 | 2083 | 1782 | 2062 | 1786 |
    | 10 | 10,000 | 1837 | 1692 | 2062 | 1626 |
    | 50 | 100 | 1609 | 1453 | 1297 | 1534 |
    | 50 | 1,000 | 1273 | 1331 | 1158 | 1370 |
    | 50 | 10,000 | 1176 | 1271 | 1236 | 1303 |
    | 100 | 100 | 1246 | 1245 | 1297 | 1292 |
    | 100 | 1,000 | 1175 | 1222 | 1158 | 1238 |
    | 100 | 10,000 | 1343 | 1210 | 1154 | 1205 |
    | 500 | 100 | 1148 | 1195 | 1161 | 1194 |
    | 500 | 1,000 | 1154 | 1184 | 1154 | 1185 |
    | 1,000 | 100 | 1145 | 1189 | 1145 | 1191 |
    | 1,000 | 1,000 | 1144 | 1184 | 1144 | 1184 |
facility-methods:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - facility_paper.py methods
  sample: The last column is skerry's default method, on one core.
  table: |-
    | sites | thesis: greedy | 3-approx. | GA | ours: `greedy` | `approximation` | `ga` | `memetic` |
    | --- | --- | --- | --- | --- | --- | --- | --- |
    | 100 | 1222 | 1176 | 1144 | 1198 | 1200 | 1184 | 1184 |
    | 200 | 2002 | 2120 | 1955 | 2025 | 1969 | 1970 | 1941 |
    | 300 | 2362 | 2486 | 2339 | 2527 | 2472 | 2475 | 2420 |
    | 400 | 2757 | 2796 | 2728 | 2892 | 2852 | 2881 | 2807 |
    | 500 | 3250 | 3393 | 3205 | 3357 | 3287 | 3377 | 3249 |
waiting:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - waiting.py
  sample: Each wait is the median of three new processes, and the call's leaves out `import skerry`. Compiling is
    what an empty cache added to one short run.
  table: |-
    | wait | seconds |
    | --- | --- |
    | `skerry.solve` on 50 cities | 2.6 |
    | The same with `cluster=inprocess` | 2.6 |
    | `skerry instance=uniform:50` | 4.0 |
    | `skerry instance=uniform:50 cluster=inprocess` | 4.1 |
    | The bare command, until its search begins | 5.4 |
    | Compiling `problem=tsp` | 16 |
    | Compiling `problem=vrp` | 18 |
    | Compiling `problem=bars` | 4 |
    | Compiling `problem=nesting` | 11 |
many-routes:
  release: 0.3.0
  machine: 2 cores of an AMD EPYC
  peers: []
  commands:
  - tsptw_network.py stop.seconds=0.25 cluster.cpus=2
  sample: One command planned [a batch](tsptw.md#many-routes) of 200 generated routes of 50 stops, with 0.25 s for
    each, on two cores.
  table: |-
    | punctual routes | seconds |
    | --- | --- |
    | 200 of 200 | 33.6 |
