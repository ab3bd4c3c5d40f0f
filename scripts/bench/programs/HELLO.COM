º´	Í!ÃHello, world
$