graph [
  directed 1
  node [ id 1 label "root" graphics [ x 0.0 y 0.0 ] ]
  node [ id 2 label "inner" graphics [ x -1.5 y -1.0 ] ]
  node [ id 3 label "Müller" graphics [ x -2.25 y -2.0 ] ]
  node [ id 4 label "São Paulo" graphics [ x -0.5 y -2.0 ] ]
  node [ id 5 label "Café" graphics [ x 1250.5 y -1.0 ] ]
  edge [ source 1 target 2 length 0.5 ]
  edge [ source 2 target 3 length 1.5 ]
  edge [ source 2 target 4 length 2.25 ]
  edge [ source 1 target 5 length 3.125 ]
]
