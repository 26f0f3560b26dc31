$ A hex, a wedge and a tet, in each of the forms that a card can take.
*KEYWORD
*PART
left half
         1         1         1

         2         1         1
*NODE
       1-1.000000000E+00-1.000000000E+00-1.000000000E+00       0       0
       2             0.0            -1.0            -1.0
       3                                            -1.0
4,-1.,0,-1.
5,-1,-1,0
6,0,-1
7,0,0,0
*NODE +
                   8              -10.-1                 0.0                 0.0
                   9                 1.0                -1.0                -1.0
                  10                 1.0                -1.0                 0.0
                  11                -1.0                -1.0                 1.0
*ELEMENT_SOLID
      21       1       1       2       3       4       5       6       7       8
      22       2
       2       9      10       6       3       3       7       7
*ELEMENT_SOLID %
        23         2         5         6         8        11        11        11        11        11
*ELEMENT_SHELL
       1       3       1       2       3       4
*SET_NODE_LIST_TITLE
base
         7
         1         2         3         4
*SET_NODE_LIST_GENERATE
8
9,9999999999
*SET_SEGMENT
8
1,4,8,5
*MAT_ELASTIC
         1    7850.0
*END
