protocol: toy
title: The last number gets no answer
requirements: [TOY-2-LAST]
number: 0xffff
