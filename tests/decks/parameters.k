*KEYWORD
$ Parameters, a section that is no solid, and an encrypted block.
*PARAMETER_MUTABLE
I part             3R side           2.0
*PARAMETER_EXPRESSION_LOCAL
R high    sqrt(side**2) * (1 + 1/2.)
*PART
glue
4,9
*SECTION_SOLID
9,19
-----BEGIN PGP MESSAGE-----
AAAA
-----END PGP MESSAGE-----
*NODE
1,0,0,0
2,&side,0,0
3,0,&side,0
4,0,0,&high
*ELEMENT_SOLID
1,&part,1,2,3,4,4,4,4,4
2,4,1,2,3,3,1,2,3,3
*END
