protocol: toy
title: 12 is answered with 13
requirements: [TOY-1-NEXT]
number: 12
