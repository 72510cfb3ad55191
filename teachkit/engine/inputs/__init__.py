"""What the user gives, checked and read: arguments, shapes, values, places and ids."""
