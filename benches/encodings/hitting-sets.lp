% Sets that share an element with each given one. domRec lists the minimal ones.
{ in(E) } :- member(E,_).
hit(S) :- in(E), member(E,S).
:- member(_,S), not hit(S).
#heuristic in(E) : member(E,_). [1,false]
#show in/1.
