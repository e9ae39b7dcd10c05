Maximize
 profit: 5.5 tables + 3 chairs + 0.4 offcuts
Subject To
 wood:  7 tables + 2.5 chairs + offcuts <= 41.3
 hours: 3 tables + 2 chairs <= 22
Bounds
 tables >= 1
General
 tables chairs
End
