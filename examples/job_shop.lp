% A job shop: each job passes through machines in its own order, and a machine works on one job at
% a time. To finish as early as possible:
%
%     lazyasp examples/job_shop.lp --minimize-variable=makespan --quiet=1

% step(Job, Number, Machine, Minutes)
step(table, 1, saw, 25).    step(table, 2, lathe, 40).  step(table, 3, sander, 20).  step(table, 4, brush, 30).
step(chair, 1, lathe, 30).  step(chair, 2, saw, 15).    step(chair, 3, sander, 25).  step(chair, 4, brush, 20).
step(shelf, 1, saw, 35).    step(shelf, 2, sander, 30). step(shelf, 3, brush, 25).
step(bowl, 1, lathe, 20).   step(bowl, 2, sander, 15).  step(bowl, 3, brush, 10).
step(frame, 1, sander, 10). step(frame, 2, saw, 20).    step(frame, 3, brush, 15).

% A job starts at 0 or later, and each step waits for the one before it.
&diff { start(J,1) } >= 0 :- step(J,1,_,_).
&diff { start(J,I+1) - start(J,I) } >= D :- step(J,I,_,D), step(J,I+1,_,_).
&diff { makespan - start(J,I) } >= D :- step(J,I,_,D), not step(J,I+1,_,_).

% Of two steps on one machine, one ends before the other starts. Only this order is guessed, so the
% ground program has the same size whether the times are in minutes or in microseconds.
1 { before((J,I), (K,L)); before((K,L), (J,I)) } 1 :- step(J,I,M,_), step(K,L,M,_), (J,I) < (K,L).
&diff { start(K,L) - start(J,I) } >= D :- before((J,I), (K,L)), step(J,I,_,D).

#show.
