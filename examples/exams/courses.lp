% courses.lp
takes(ann, (algebra; logic; physics)).
takes(bob, (algebra; history)).
takes(cem, (logic; history; music)).
takes(dev, (physics; music)).
takes(eva, (algebra; logic)).

exam(E) :- takes(_, E).
clash(E, F) :- takes(S, E), takes(S, F), E < F.
