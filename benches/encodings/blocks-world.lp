% A plan that restacks blocks, one move a step. The heuristic leans to moves that build the goal.
place(table).
place(B) :- block(B).
{ move(B,P,T) : block(B), place(P), B != P } 1 :- step(T).
moved(B,T) :- move(B,_,T).
covered(P,T) :- on(_,P,T), block(P).
:- moved(B,T), covered(B,T-1).
:- move(_,P,T), covered(P,T-1).
:- move(B,P,T), on(B,P,T-1).
on(B,P,0) :- start(B,P).
on(B,P,T) :- move(B,P,T).
on(B,P,T) :- on(B,P,T-1), not moved(B,T), step(T).
:- goal(B,P), horizon(H), not on(B,P,H).

placed(table,0..H) :- horizon(H).
placed(B,T) :- goal(B,P), on(B,P,T), placed(P,T).
#heuristic move(B,P,T) : goal(B,P), placed(P,T-1), horizon(H). [2*(H-T)+2,true]
#heuristic move(B,table,T) : not placed(B,T-1), horizon(H). [2*(H-T)+1,true]
#heuristic moved(B,T) : placed(B,T-1), horizon(H). [2*(H-T)+2,false]
#show move/3.
