"""Editor features for tree-adjoining grammars.

    completion    completes categories, features, values, links and the names of trees
    hover         draws the tree under the pointer, or the trees that a name refers to
    text_drawing  draws an elementary tree as text
    frame_drawing shows the meaning of a tree or a sense as it is written
    pictures      describes elementary trees and parses for the graphical renderer
    gestures      turns an action in a tree's picture into edits of its markup

Navigation, renaming and formatting need no code here. They follow from the index and the schema.
"""
