% timetable.lp
#const days = 5.
1 { on(E, 1..days) } 1 :- exam(E).
:- clash(E, F), on(E, D), on(F, D).
#show on/2.
