% A puzzle for sudoku.lp, with one solution: clue(Row, Column, Digit).
clue(1,2,9). clue(1,4,6). clue(1,7,7).
clue(2,1,5). clue(2,5,3). clue(2,9,6).
clue(3,2,1). clue(3,3,6). clue(3,7,2). clue(3,9,8).
clue(4,5,9). clue(4,6,2). clue(4,8,6).
clue(5,1,9). clue(5,2,5). clue(5,7,4).
clue(6,2,8). clue(6,4,4). clue(6,8,5).
clue(7,3,5). clue(7,5,7).
clue(8,1,3). clue(8,5,4).
clue(9,7,9).
