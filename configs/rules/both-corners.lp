% For hall.yaml: the agent goes to two opposite corners.
:- not at(0,((1,1);(22,22)),_).
