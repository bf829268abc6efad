% wishes.lp
rushed(S, D) :- takes(S, E), takes(S, F), on(E, D), on(F, D+1).
#minimize { 1@2, S, D : rushed(S, D) }.
#minimize { D@1, E : on(E, D) }.
